#include "io/report/typesetting.h"

#include <algorithm>

#include "text/strings.h"

namespace filapol {
namespace {

/// Over the font's size, of the character that starts with this byte.
double relative_width(char byte) {
  const auto is_one_of = [&](std::string_view some) { return some.find(byte) != some.npos; };
  if (continues_a_character(byte)) return 0;
  if (static_cast<unsigned char>(byte) > 0xE2 || is_one_of("mMW%@")) return 1;
  if (is_one_of("ijlI.,:;'!| ")) return 0.31;
  if (is_one_of("ftr()[]-/")) return 0.4;
  if (is_one_of("scz_")) return 0.53;
  return is_one_of("w=+<>") || (byte >= 'A' && byte <= 'Z') ? 0.78 : 0.63;
}

/// The bytes of the longest start of the text that fits, which is at least one character.
std::size_t fitting_bytes(std::string_view text, double width, double font) {
  std::size_t end = 0;
  for (; end < text.size(); ++end) {
    width -= font * relative_width(text[end]);
    if (width < 0 && end > 0 && !continues_a_character(text[end])) break;
  }
  return end;
}

/// A space is the best place for a break, unless it would leave most of the line empty. An
/// underscore before a capital is none, since it makes a subscript.
std::size_t end_of_line(std::string_view text, double width, double font) {
  const std::size_t fitting = fitting_bytes(text, width, font);
  if (fitting == text.size()) return fitting;
  if (const std::size_t space = text.rfind(' ', fitting); space != text.npos && 3 * space > fitting)
    return space;
  for (std::size_t end = fitting; end > 1; --end) {
    const bool is_subscript = text[end - 1] == '_' && text[end] >= 'A' && text[end] <= 'Z';
    if (std::string_view("_.-/,").find(text[end - 1]) != text.npos && !is_subscript) return end;
  }
  return fitting;
}

}  // namespace

double width_of(std::string_view text, double font) {
  double width = 0;
  for (const char byte : text) width += font * relative_width(byte);
  return width;
}

double width_of(const Lines& lines, double font) {
  double widest = 0;
  for (const std::string& line : lines) widest = std::max(widest, width_of(line, font));
  return widest;
}

Lines in_lines(std::string_view text, double width, std::size_t most_lines, double font) {
  const std::string plain = printable(text);
  Lines lines;
  std::string_view rest = trimmed(plain);
  while (!rest.empty() && lines.size() + 1 < most_lines) {
    const std::size_t end = end_of_line(rest, width, font);
    lines.emplace_back(rest.substr(0, end));
    rest = trimmed(rest.substr(end));
  }
  if (rest.empty()) return lines;
  if (width_of(rest, font) <= width) {
    lines.emplace_back(rest);
    return lines;
  }
  const double half = (width - font) / 2;
  std::size_t tail = rest.size();
  while (tail > 0 && width_of(rest.substr(tail - 1), font) <= half) --tail;
  while (tail < rest.size() && continues_a_character(rest[tail])) ++tail;
  lines.push_back(std::string(rest.substr(0, fitting_bytes(rest, half, font))) + "…" +
                  std::string(rest.substr(tail)));
  return lines;
}

}  // namespace filapol
