#include "io/document.h"

#include <algorithm>

#include "io/text.h"

namespace filapol {
namespace {

constexpr std::size_t line_width = 100;

template <class Pieces>
std::string wrap(const Pieces& pieces, std::string_view gap, std::string_view indent) {
  std::string text;
  std::string line;
  for (const std::string_view piece : pieces) {
    if (!line.empty() && display_width(line) + gap.size() + display_width(piece) > line_width) {
      text += line + "\n";
      line.clear();
    }
    line.append(line.empty() ? indent : gap).append(printable(piece));
  }
  return line.empty() ? text : text + line + "\n";
}

std::string paragraph(std::string_view text) { return wrap(split(text, ' '), " ", ""); }

std::string render_table(const Table& table) {
  if (table.rows.empty()) return {};
  std::vector<std::vector<std::string>> rows{table.header};
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.header.size());
  for (const auto& row : rows) {
    for (std::size_t n = 0; n < row.size(); ++n) {
      widths.at(n) = std::max(widths.at(n), display_width(row[n]));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t n = 0; n < row.size(); ++n) {
      const std::string padding(widths[n] - display_width(row[n]), ' ');
      const std::string cell = printable(row[n]);
      line.append("  ").append(table.alignment.at(n) == 'r' ? padding + cell : cell + padding);
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
  }
  return text;
}

}  // namespace

std::string render_text(const Document& document) {
  std::string text = printable(document.title) + "\n";
  for (const Section& section : document.sections) {
    if (!section.heading.empty()) text += "\n" + printable(section.heading) + "\n";
    text += paragraph(section.lead);
    if (!section.lead.empty() && !section.table.rows.empty()) text += "\n";
    text += render_table(section.table) + wrap(section.items, "   ", "  ");
    if (!section.notes.empty()) text += "\n";
    for (const std::string& note : section.notes) text += paragraph(note);
  }
  return text;
}

}  // namespace filapol
