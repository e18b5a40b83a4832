#include "io/base/csv.h"

#include <charconv>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"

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

std::string profile_csv(const std::string& coordinate, std::span<const double> nodes,
                        const Field& field) {
  const bool binned = field.density.size() < nodes.size();
  std::string text = coordinate + ",density,error";
  text += binned ? fmt::format(",{0}_from,{0}_to\n", coordinate) : "\n";
  for (std::size_t i = 0; i < field.density.size(); ++i) {
    text += fmt::format("{},{},{}", binned ? (nodes[i] + nodes[i + 1]) / 2 : nodes[i],
                        csv_number(field.density[i]), csv_number(field.error[i]));
    text += binned ? fmt::format(",{},{}\n", nodes[i], nodes[i + 1]) : "\n";
  }
  return text;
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

std::string filament_csv(const Profiles& profiles) {
  return profile_csv("z", profiles.z, profiles.filament);
}

std::string membrane_csv(const Profiles& profiles) {
  return profile_csv(profiles.has_side() ? "x" : "s", membrane_nodes(profiles),
                     whole_membrane(profiles));
}

}  // namespace filapol
