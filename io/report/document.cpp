#include "io/report/document.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::size_t line_width = 100;
constexpr std::size_t widest_table = 118;

template <class Pieces>
std::string wrap(const Pieces& pieces, std::string_view gap, std::string_view indent,
                 std::size_t width = line_width) {
  std::string text;
  std::string line;
  for (const std::string_view piece : pieces) {
    if (!line.empty() && display_width(line) + gap.size() + display_width(piece) > width) {
      text += line + "\n";
      line.clear();
    }
    line.append(line.empty() ? indent : gap).append(printable(piece));
  }
  return line.empty() ? text : text + line + "\n";
}

std::string paragraph(std::string_view text) { return wrap(split(text, ' '), " ", ""); }

constexpr std::size_t narrowest_prose = 26;

std::vector<std::size_t> needed_widths(const TextTable& table) {
  std::vector<std::size_t> widths(table.header.size());
  std::ranges::transform(table.header, widths.begin(), display_width);
  for (const auto& row : table.rows) {
    for (std::size_t n = 0; n < row.size(); ++n)
      widths.at(n) = std::max(widths.at(n), display_width(row[n]));
  }
  return widths;
}

/// The widths that the cells need, with the widest columns of prose narrowed until the table fits.
std::vector<std::size_t> column_widths(const TextTable& table) {
  std::vector<std::size_t> widths = needed_widths(table);
  std::vector<std::size_t> least(widths.size(), narrowest_prose);  // a word cannot be broken
  for (const auto& row : table.rows) {
    for (std::size_t n = 0; n < row.size(); ++n) {
      for (const std::string_view word : split(row[n], ' '))
        least[n] = std::max(least[n], display_width(word));
    }
  }
  while (std::reduce(widths.begin(), widths.end(), 2 * widths.size()) > line_width) {
    std::optional<std::size_t> widest;
    for (std::size_t n = 0; n < widths.size(); ++n)
      if (widths[n] > least[n] && (!widest || widths[n] > widths[*widest])) widest = n;
    if (!widest) break;
    --widths[*widest];
  }
  return widths;
}

/// The first column, and those from `begin` to `end`.
TextTable part_of(const TextTable& table, std::size_t begin, std::size_t end) {
  const auto cut = [&](auto cells) {
    cells.resize(end);
    cells.erase(cells.begin() + 1, cells.begin() + begin);
    return cells;
  };
  TextTable part{cut(table.alignment), cut(table.header)};
  for (const auto& row : table.rows) part.rows.push_back(cut(row));
  return part;
}

std::string render_row(const std::vector<std::string>& row, std::span<const std::size_t> widths,
                       std::string_view alignment) {
  std::vector<std::string> lines;
  std::size_t column_start = 0;
  for (std::size_t n = 0; n < row.size(); column_start += widths[n++] + 2) {
    const std::string cell = wrap(split(row[n], ' '), " ", "", widths[n]);
    const std::vector<std::string_view> pieces = split(trimmed(cell), '\n');
    lines.resize(std::max(lines.size(), pieces.size()));
    for (std::size_t k = 0; k < pieces.size() && !pieces[k].empty(); ++k) {
      const std::size_t slack = widths[n] - std::min(widths[n], display_width(pieces[k]));
      const std::size_t start = column_start + (alignment.at(n) == 'r' ? slack : 0);
      lines[k].append(start + 2 - std::min(start, display_width(lines[k])), ' ').append(pieces[k]);
    }
  }
  std::string text;
  for (const std::string& line : lines) text += line + "\n";
  return text;
}

std::string render_table(const TextTable& table) {
  const std::vector<std::size_t> widths = column_widths(table);
  std::string text = render_row(table.header, widths, table.alignment);
  for (const auto& row : table.rows) text += render_row(row, widths, table.alignment);
  return text;
}

}  // namespace

std::vector<TextTable> in_narrow_parts(const TextTable& table) {
  if (table.rows.empty()) return {};
  const std::vector<std::size_t> widths = needed_widths(table);
  const auto room_for = [&](std::size_t n) { return std::min(widths[n], narrowest_prose) + 2; };
  std::vector<TextTable> parts;
  std::size_t begin = 1;
  std::size_t used = room_for(0);
  for (std::size_t n = 1, next = 1; n < widths.size(); n = next) {
    std::size_t wanted = room_for(next++);
    while (next < widths.size() && table.header[next].empty()) wanted += room_for(next++);
    if (n > begin && used + wanted > widest_table) {
      parts.push_back(part_of(table, std::exchange(begin, n), n));
      used = room_for(0);
    }
    used += wanted;
  }
  parts.push_back(part_of(table, begin, widths.size()));
  return parts;
}

std::string render_text(const Document& document) {
  std::string text =
      printable(document.title) + "\n" + paragraph(document.lead) + paragraph(document.drives);
  for (const std::string& warning : document.warnings)
    text += "\n" + paragraph("Warning: " + warning);
  for (const Section& section : document.sections) {
    text += "\n" + paragraph(section.heading);
    text += paragraph(section.lead);
    for (const char* gap = ""; const TextTable& part : in_narrow_parts(section.table))
      text += std::exchange(gap, "\n") + render_table(part);
    text += wrap(section.items, "   ", "  ");
    if (!section.notes.empty()) text += "\n";
    for (const std::string& note : section.notes) text += paragraph(note);
  }
  return text;
}

}  // namespace filapol
