#include "text/csv.h"

#include <charconv>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "text/strings.h"

namespace filapol {
namespace {

bool reads_as_formula(std::string_view text) {
  text = trimmed(text);
  if (text.find_first_of("=+-@") != 0) return false;
  double number = 0;
  const char* const end = text.data() + text.size();
  const auto [rest, status] = std::from_chars(text.data(), end, number);
  return status != std::errc{} || rest != end;
}

}  // namespace

std::string csv_number(double value) {
  return std::isnan(value) ? "nan" : fmt::format("{}", value);
}

std::string csv_text(std::string_view text) {
  std::string field = printable(text);
  if (reads_as_formula(field)) field.insert(0, "'");
  if (field.find_first_of(",;\"") == std::string::npos) return field;
  return "\"" + replace_all(field, "\"", "\"\"") + "\"";
}

std::string csv_line(std::span<const std::string> fields) {
  return fmt::format("{}\n", fmt::join(fields, ","));
}

std::string text_in_csv(std::string_view cell) {
  const bool is_guarded = cell.starts_with('\'') && reads_as_formula(cell.substr(1));
  return std::string(cell.substr(is_guarded ? 1 : 0));
}

}  // namespace filapol
