#include "io/report/report.h"

#include <algorithm>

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

  std::string html(const Figure& figure) {
    return html_figure(picture(figure), figure.title, figure.caption);
  }

 private:
  std::string picture(const Figure& figure) {
    const std::string stem = file_stem(figure);
    std::vector<std::string> unfinished{".svg", ".gp", ".dat"};
    std::string problem;
    try {
      write_text(folder_ / (stem + ".dat"), gnuplot_data(figure));
      write_text(folder_ / (stem + ".gp"), gnuplot_script(figure));
      unfinished = {".svg"};
      if (const std::optional<std::string> svg = draw(stem)) return inline_svg(*svg, stem + "-");
      problem = given_up_;
    } catch (const std::exception& error) {
      problem = fmt::format("{} could not be drawn: {}. The numbers do not depend on it.", stem,
                            printable(error.what()));
    }
    std::error_code ignored;  // there may be no such file
    for (const std::string& ending : unfinished) fs::remove(folder_ / (stem + ending), ignored);
    if (std::ranges::count(warnings_, problem, &Warning::message) == 0)
      warnings_.push_back({"figure_missing", problem});
    return fmt::format(R"(<p class="missing">No picture: {}</p>)", escape_markup(problem));
  }

  /// Nothing once gnuplot is no use for any figure.
  std::optional<std::string> draw(const std::string& stem) {
    using enum ProgramOutcome::End;
    if (!given_up_.empty()) return std::nullopt;
    const auto [end, output] = run_program({"gnuplot", "--default-settings", stem + ".gp"}, folder_,
                                           std::chrono::minutes(1));
    if (end == not_started || end == timed_out) {
      given_up_ = fmt::format(
          "the report has its numbers but lacks figures, since gnuplot {}. Install gnuplot-nox, "
          "then run again, or run gnuplot on the .gp files.",
          end == timed_out ? "does not answer"
                           : fmt::format("is missing or cannot be started ({})", output));
      return std::nullopt;
    }
    // gnuplot does not report a full disk.
    const fs::path svg = folder_ / (stem + ".svg");
    std::string drawing = end == succeeded && fs::exists(svg) ? read_text(svg, 100'000'000) : "";
    if (drawing.find("<svg") != std::string::npos && trimmed(drawing).ends_with("</svg>"))
      return drawing;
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
      std::string html;
      for (const Figure& figure : gallery.figures) html += illustrator.html(figure);
      pictures.html += html_gallery(gallery.heading, html);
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
