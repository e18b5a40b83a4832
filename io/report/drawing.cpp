#include "io/report/drawing.h"

#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "io/report/gnuplot.h"
#include "system/subprocess.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

class Illustrator {
 public:
  Illustrator(fs::path folder, Warnings& warnings)
      : folder_(std::move(folder)), warnings_(warnings) {}

  /// Most of gnuplot's time goes on starting, so several run at once.
  void draw(const Gallery& gallery, std::vector<DrawnFigure>& drawn) {
    const std::vector<Figure>& figures = gallery.figures;
    constexpr std::size_t at_once = 5;
    std::deque<Drawing> under_way;
    auto next = figures.begin();
    for (const Figure& figure : figures) {
      while (next != figures.end() && under_way.size() < at_once)
        begin(*next++, under_way.emplace_back());
      take_picture(under_way.front(),
                   drawn.emplace_back(
                       DrawnFigure{gallery.heading, figure.name, figure.title, figure.caption}));
      under_way.pop_front();
    }
  }

 private:
  struct Drawing {
    std::string stem;
    std::optional<Subprocess> gnuplot;
    std::exception_ptr failure;  ///< to begin
  };

  void begin(const Figure& figure, Drawing& drawing) const {
    const std::string& stem = drawing.stem = figure_stem(figure.name);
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

  void take_picture(Drawing& drawing, DrawnFigure& figure) {
    std::string& problem = figure.problem;
    try {
      figure.svg = finish(drawing).value_or("");
      if (!figure.svg.empty()) return;
      problem = given_up_;
    } catch (const std::exception& error) {
      problem = fmt::format("{} could not be drawn: {}. The numbers do not depend on it.",
                            drawing.stem, printable(error.what()));
    }
    drawing.gnuplot.reset();
    discard(drawing.stem + ".svg");
    if (std::ranges::count(warnings_, problem, &Warning::message) == 0)
      warnings_.push_back({"figure_missing", problem});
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

std::vector<DrawnFigure> draw_figures(const fs::path& folder,
                                      const std::function<std::vector<Gallery>()>& galleries,
                                      Warnings& warnings) {
  std::vector<DrawnFigure> drawn;
  try {
    Illustrator illustrator(folder, warnings);
    for (const Gallery& gallery : galleries()) illustrator.draw(gallery, drawn);
  } catch (const std::exception& error) {
    warnings.push_back(
        {"figure_missing",
         fmt::format("the figures could not be made: {}. The numbers do not depend on them.",
                     error.what())});
  }
  return drawn;
}

}  // namespace filapol
