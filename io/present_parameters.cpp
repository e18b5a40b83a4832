#include <fmt/format.h>

#include "io/digits.h"
#include "io/present_parts.h"
#include "io/text.h"
#include "model/specification.h"

namespace filapol {
std::string equation(std::string_view name, double value, int digits, std::string_view unit) {
  return std::string(
      trimmed(fmt::format("{} = {} {}", name, format_number(value, digits), pretty_unit(unit))));
}

std::string unit_symbols(std::string_view unit) {
  return replace_all(replace_all(std::string(unit), "um", "µm"), "^2", "²");
}

std::string pretty_unit(std::string_view unit) {
  if (unit == "1") return {};
  const std::string pretty = unit_symbols(unit);
  return pretty.starts_with("1/") ? pretty.substr(1) : pretty;
}

std::vector<Section> present_parameters(const Json& summary) {
  std::vector<Section> sections{{"Parameters"}, {"Dimensionless groups"}, {"Length scales"}};
  for (const auto& [name, value] : summary.at("parameters").items()) {
    sections[0].items.push_back(equation(name, decode_number(value), 7, key_named(name).kind.unit));
  }
  for (const auto& [name, value] : summary.at("dimensionless").items()) {
    sections[1].items.push_back(equation(name, decode_number(value), 4, "1"));
  }
  for (const auto& [name, value] : summary.at("length_scales").items()) {
    sections[2].items.push_back(equation(name, decode_number(value), 4, "um"));
  }
  if (summary.at("command") != "sweep") return sections;
  sections[0].heading = "Parameters of the case, before the sweep changes them";
  return {sections[0]};
}

}  // namespace filapol
