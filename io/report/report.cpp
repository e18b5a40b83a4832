#include "io/report/report.h"

#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/base/text_file.h"
#include "io/report/gnuplot.h"
#include "io/report/page.h"
#include "system/subprocess.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

class Illustrator {
 public:
  Illustrator(fs::path folder, Warnings& warnings)
      : folder_(std::move(folder)), warnings_(warnings) {}

  /// Most of gnuplot's time goes on starting, so several run at once.
  std::string html(const std::vector<Figure>& figures) {
    constexpr std::size_t at_once = 5;
    std::string html;
    std::deque<Drawing> under_way;
    auto next = figures.begin();
    for (const Figure& figure : figures) {
      while (next != figures.end() && under_way.size() < at_once)
        begin(*next++, under_way.emplace_back());
      html += html_figure(picture(under_way.front()), figure.title, figure.caption);
      under_way.pop_front();
    }
    return html;
  }

 private:
  struct Drawing {
    std::string stem;
    std::optional<Subprocess> gnuplot;
    std::exception_ptr failure;  ///< to begin
  };

  void begin(const Figure& figure, Drawing& drawing) const {
    const std::string& stem = drawing.stem = file_stem(figure);
    try {
      write_text(folder_ / (stem + ".dat"), gnuplot_data(figure));
      write_text(folder_ / (stem + ".gp"), gnuplot_script(figure));
      if (!given_up_.empty()) return;
      drawing.gnuplot.emplace(
          std::vector<std::string>{"gnuplot", "--default-settings", stem + ".gp"}, folder_);
    } catch (const std::exception&) {
      drawing.failure = std::current_exception();
      discard(stem + ".dat");
      discard(stem + ".gp");
    }
  }

  void discard(const std::string& name) const {
    std::error_code ignored;  // there may be no such file
    fs::remove(folder_ / name, ignored);
  }

  std::string picture(Drawing& drawing) {
    std::string problem;
    try {
      if (const std::optional<std::string> svg = finish(drawing))
        return inline_svg(*svg, drawing.stem + "-");
      problem = given_up_;
    } catch (const std::exception& error) {
      problem = fmt::format("{} could not be drawn: {}. The numbers do not depend on it.",
                            drawing.stem, printable(error.what()));
    }
    drawing.gnuplot.reset();
    discard(drawing.stem + ".svg");
    if (std::ranges::count(warnings_, problem, &Warning::message) == 0)
      warnings_.push_back({"figure_missing", problem});
    return fmt::format(R"(<p class="missing">No picture: {}</p>)", escape_markup(problem));
  }

  /// Nothing once gnuplot is no use for any figure.
  std::optional<std::string> finish(Drawing& drawing) {
    using enum ProgramOutcome::End;
    if (drawing.failure) std::rethrow_exception(drawing.failure);
    if (!given_up_.empty()) return std::nullopt;
    const auto [end, output] = drawing.gnuplot.value().wait(std::chrono::minutes(1));
    if (end == not_started || end == timed_out) {
      given_up_ = fmt::format(
          "the report has its numbers but lacks figures, since gnuplot {}. Install gnuplot-nox, "
          "then run again, or run gnuplot on the .gp files.",
          end == timed_out ? "does not answer"
                           : fmt::format("is missing or cannot be started ({})", output));
      return std::nullopt;
    }
    // gnuplot does not report a full disk.
    const fs::path file = folder_ / (drawing.stem + ".svg");
    std::string svg = end == succeeded && fs::exists(file) ? read_text(file, 100'000'000) : "";
    if (svg.find("<svg") != std::string::npos && trimmed(svg).ends_with("</svg>")) return svg;
    throw std::runtime_error(trimmed(output).empty()
                                 ? "gnuplot left it unfinished"
                                 : fmt::format("gnuplot says '{}'", trimmed(output)));
  }

  fs::path folder_;
  Warnings& warnings_;
  std::string given_up_;  ///< the reason
};

}  // namespace

Pictures draw_figures(const fs::path& folder,
                      const std::function<std::vector<Gallery>()>& galleries) {
  Pictures pictures;
  try {
    Illustrator illustrator(folder, pictures.warnings);
    for (const Gallery& gallery : galleries()) {
      std::ranges::copy(gallery.warnings, std::back_inserter(pictures.warnings));
      pictures.html += html_gallery(gallery.heading, illustrator.html(gallery.figures));
    }
  } catch (const std::exception& error) {
    pictures.warnings.push_back(
        {"figure_missing",
         fmt::format("the figures could not be made: {}. The numbers do not depend on them.",
                     error.what())});
  }
  return pictures;
}

}  // namespace filapol
