#include "io/report/report.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/base/text_file.h"
#include "io/report/gnuplot.h"
#include "system/subprocess.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr auto style_sheets = std::to_array<EmbeddedFile>({
#include "style.inc"
});

/// An SVG file as part of a page, on which its ids must be unique.
std::string inline_svg(std::string svg, const std::string& prefix) {
  svg.erase(0, svg.find("<svg"));
  for (const char* lead : {" id=\"", " id='", "href='#", "href=\"#", "url(#"}) {
    svg = replace_all(svg, lead, fmt::format("{}{}", lead, prefix));
  }
  return svg;
}

std::string html_table(const Table& table) {
  if (table.rows.empty()) return {};
  const auto html_row = [&](const std::vector<std::string>& row, std::string_view tag) {
    constexpr std::array<std::string_view, 4> verdicts{"pass", "FAIL", "reproduced", "differs"};
    std::string html = "<tr>";
    for (std::size_t n = 0; n < row.size(); ++n) {
      const bool is_verdict = std::ranges::count(verdicts, row[n]) > 0;
      const bool is_prose = table.alignment[n] == 'l' && display_width(row[n]) > 30;
      html += fmt::format(R"(<{0} class="{1}">{2}</{0}>)", tag,
                          is_verdict ? row[n]
                          : is_prose ? "prose"
                                     : table.alignment.substr(n, 1),
                          escape_markup(row[n]));
    }
    return html + "</tr>\n";
  };
  std::string html =
      R"(<div class="table"><table><thead>)" + html_row(table.header, "th") + "</thead><tbody>\n";
  for (const auto& row : table.rows) html += html_row(row, "td");
  return html + "</tbody></table></div>\n";
}

std::string element(std::string_view tag, std::string_view text) {
  return text.empty() ? "" : fmt::format("<{0}>{1}</{0}>\n", tag, escape_markup(text));
}

std::string html_section(const Section& section) {
  std::string html = element("h2", section.heading) + element("p", section.lead);
  for (const Table& part : in_narrow_parts(section.table)) html += html_table(part);
  if (!section.items.empty()) {
    html += R"(<div class="items">)";
    for (const std::string& item : section.items) html += element("span", item);
    html += "</div>\n";
  }
  for (const std::string& note : section.notes) html += element("p", note);
  return html;
}

class Illustrator {
 public:
  Illustrator(fs::path folder, Warnings& warnings)
      : folder_(std::move(folder)), warnings_(warnings) {}

  std::string html(const Figure& figure) {
    return fmt::format("<figure>\n{}\n<figcaption><b>{}.</b> {}</figcaption></figure>\n",
                       picture(figure), escape_markup(figure.title), escape_markup(figure.caption));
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
      std::string html = element("h2", gallery.heading) + "<div class=\"figures\">\n";
      for (const Figure& figure : gallery.figures) html += illustrator.html(figure);
      pictures.html += html + "</div>\n";
    }
  } catch (const std::exception& error) {
    pictures.warnings.push_back(
        {"figure_missing",
         fmt::format("the figures could not be made: {}. The numbers do not depend on them.",
                     error.what())});
  }
  return pictures;
}

void write_report(const fs::path& folder, const Document& document, const Pictures& pictures) {
  std::string html = fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>{0}</title>
<style>
{1}</style>
</head>
<body>
<h1>{0}</h1>
)",
                                 escape_markup(document.title), style_sheets.front().text);
  html += element("p", document.lead) + element("p", document.drives);
  for (const std::string& warning : document.warnings)
    html += fmt::format("<p class=\"warning\"><b>Warning:</b> {}</p>\n", escape_markup(warning));
  html += pictures.html;
  for (const Section& section : document.sections) html += html_section(section);
  html += element("h2", "To repeat this run") + element("pre", document.command) +
          element("footer", document.credit) + "</body>\n</html>\n";
  write_text(folder / "report.html", html);
}

}  // namespace filapol
