#include "io/report/page.h"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/format.h>

#include "io/report/figure_layout.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

constexpr auto style_sheets = std::to_array<EmbeddedFile>({
#include "style.inc"
});

std::string html_table(const TextTable& table) {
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
  for (const TextTable& part : in_narrow_parts(section.table)) html += html_table(part);
  if (!section.items.empty()) {
    html += R"(<div class="items">)";
    for (const std::string& item : section.items) html += element("span", item);
    html += "</div>\n";
  }
  for (const std::string& note : section.notes) html += element("p", note);
  return html;
}

/// A picture that is much wider than the others takes a row for itself.
std::string figure_attributes(std::string_view svg) {
  constexpr std::string_view lead = "viewBox=\"0 0 ";
  const std::size_t at = svg.find(lead);
  int width = 0;
  if (at != std::string_view::npos)
    std::from_chars(svg.data() + at + lead.size(), svg.data() + svg.size(), width);
  if (width < 1.3 * figure_width) return {};
  return fmt::format(R"( style="grid-column: 1 / -1; max-width: {}px")", width * 6 / 5);
}

/// `picture` gives the markup of one that has been drawn.
std::string html_galleries(std::span<const DrawnFigure> figures,
                           std::string (*picture)(const DrawnFigure&)) {
  std::string html;
  for (std::size_t n = 0; n < figures.size(); ++n) {
    const DrawnFigure& figure = figures[n];
    if (n == 0 || figure.gallery != figures[n - 1].gallery)
      html += element("h2", figure.gallery) + "<div class=\"figures\">\n";
    html += fmt::format(
        "<figure{}>\n{}\n<figcaption><b>{}.</b> {} <code>{}</code></figcaption></figure>\n",
        figure_attributes(figure.svg),
        figure.svg.empty()
            ? fmt::format(R"(<p class="missing">No picture: {}</p>)", escape_markup(figure.problem))
            : picture(figure),
        escape_markup(figure.title), escape_markup(figure.caption),
        escape_markup(figure_stem(figure.name)));
    if (n + 1 == figures.size() || figure.gallery != figures[n + 1].gallery) html += "</div>\n";
  }
  return html;
}

std::string html_body(const Document& document, std::string_view galleries) {
  std::string html = fmt::format("<h1>{}</h1>\n", escape_markup(document.title));
  html += element("p", document.lead) + element("p", document.drives);
  for (const std::string& warning : document.warnings)
    html += fmt::format("<p class=\"warning\"><b>Warning:</b> {}</p>\n", escape_markup(warning));
  html += galleries;
  for (const Section& section : document.sections) html += html_section(section);
  return html + element("h2", "To repeat this run") + element("pre", document.command) +
         element("footer", document.credit);
}

std::string html_image(const DrawnFigure& figure) {
  std::string address = "data:image/svg+xml;charset=utf-8,";
  for (const char c : inline_svg(figure)) {
    if (std::string_view("%#&<>\"\n\t").find(c) == std::string_view::npos)
      address += c;
    else
      address += fmt::format("%{:02X}", int(c));
  }
  return fmt::format(R"(<img alt="{}" src="{}">)", escape_markup(figure.title), address);
}

}  // namespace

std::string inline_svg(const DrawnFigure& figure) {
  std::string svg = figure.svg.substr(std::min(figure.svg.find("<svg"), figure.svg.size()));
  for (const char* lead : {" id=\"", " id='", "href='#", "href=\"#", "url(#"}) {
    svg = replace_all(svg, lead, lead + figure_stem(figure.name) + "-");
  }
  return svg;
}

std::string html_page(const Document& document, std::span<const DrawnFigure> figures) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>{}</title>
<style>
{}</style>
</head>
<body>
{}</body>
</html>
)",
                     escape_markup(document.title), style_sheets.front().text,
                     html_body(document, html_galleries(figures, inline_svg)));
}

std::string html_fragment(const Document& document, std::span<const DrawnFigure> figures) {
  // The sheet opens with the rule for the body, which here is the fragment itself.
  const std::string_view sheet = style_sheets.front().text;
  return fmt::format(
      "<div class=\"filapol-report\">\n<style>\n.filapol-report {{\n& {}}}\n</style>\n{}</div>\n",
      sheet.substr(sheet.find('{')), html_body(document, html_galleries(figures, html_image)));
}

}  // namespace filapol
