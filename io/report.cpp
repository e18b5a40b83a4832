#include "io/report.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/embedded.h"
#include "io/gnuplot.h"
#include "io/subprocess.h"
#include "io/text.h"
#include "io/text_file.h"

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
      html +=
          fmt::format(R"(<{0} class="{1}">{2}</{0}>)", tag,
                      is_verdict ? row[n] : table.alignment.substr(n, 1), escape_markup(row[n]));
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
  std::string html =
      element("h2", section.heading) + element("p", section.lead) + html_table(section.table);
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
  explicit Illustrator(fs::path folder) : folder_(std::move(folder)) {}

  std::string html(const Figure& figure) {
    const std::string stem = file_stem(figure);
    write_text(folder_ / (stem + ".dat"), gnuplot_data(figure));
    write_text(folder_ / (stem + ".gp"), gnuplot_script(figure));
    return fmt::format("<figure>\n{}\n<figcaption><b>{}.</b> {}</figcaption></figure>\n",
                       picture(stem), escape_markup(figure.title), escape_markup(figure.caption));
  }

  [[nodiscard]] const std::vector<std::string>& problems() const { return problems_; }

 private:
  std::string picture(const std::string& stem) {
    const fs::path svg = folder_ / (stem + ".svg");
    const auto outcome = run_program({"gnuplot", "--default-settings", stem + ".gp"}, folder_);
    if (outcome && outcome->succeeded) {
      // gnuplot does not report a full disk.
      const std::string drawing = read_text(svg, 100'000'000);
      if (trimmed(drawing).ends_with("</svg>")) return inline_svg(drawing, stem + "-");
    }
    fs::remove(svg);
    const std::string problem =
        outcome ? fmt::format("gnuplot could not draw {}: {}", stem,
                              printable(trimmed(outcome->output)))
                : "the report has its numbers but no figures, since gnuplot is missing. Install "
                  "gnuplot-nox, then run again, or run gnuplot on the .gp files";
    if (std::ranges::count(problems_, problem) == 0) problems_.push_back(problem);
    return fmt::format(R"(<p class="missing">No picture: {}.</p>)", escape_markup(problem));
  }

  fs::path folder_;
  std::vector<std::string> problems_;
};

}  // namespace

std::vector<std::string> write_report(const fs::path& folder, const Document& document,
                                      const std::vector<Gallery>& galleries) {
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
  html += element("p", document.lead);
  Illustrator illustrator(folder);
  for (const Gallery& gallery : galleries) {
    html += element("h2", gallery.heading) + "<div class=\"figures\">\n";
    for (const Figure& figure : gallery.figures) html += illustrator.html(figure);
    html += "</div>\n";
  }
  for (const Section& section : document.sections) html += html_section(section);
  html += element("h2", "To repeat this run") + element("pre", document.command) +
          element("footer", document.credit) + "</body>\n</html>\n";
  write_text(folder / "report.html", html);
  return illustrator.problems();
}

}  // namespace filapol
