#include "io/report/optimum_text.h"

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "model/specification.h"

namespace filapol {
namespace {

std::string describe_range(double from, double to, std::string_view unit) {
  const std::string start = from == to ? "" : format_number(from, 7) + " to ";
  return std::string(
      trimmed(fmt::format("{}{} {}", start, format_number(to, 7), pretty_unit(unit))));
}

}  // namespace

std::string objective_of(const Json& settings) {
  return settings.at(settings.contains("maximize") ? "maximize" : "minimize");
}

std::string describe_goal(const Json& settings) {
  return (settings.contains("maximize") ? "highest " : "lowest ") + objective_of(settings);
}

std::string describe_box(const Json& settings) {
  std::vector<std::string> ranges;
  for (const auto& [key, ends] : settings.at("free").items())
    ranges.push_back(key + " from " +
                     describe_range(ends.at(0), ends.at(1), key_named(key).kind.unit));
  return in_words(ranges);
}

StatedLimit::StatedLimit(const Json& entry)
    : observable(entry.at("observable")),
      side(entry.contains("at_most") ? "at most" : "at least"),
      unit(info(observable_named(observable).value()).unit) {
  // Iterating a number visits that number.
  for (const Json& value : entry.at(replace_all(side, " ", "_"))) values.push_back(value);
}

std::string StatedLimit::in_full() const {
  const auto [least, most] = std::ranges::minmax(values);
  return fmt::format("{} {} {}", observable, side, describe_range(least, most, unit));
}

std::optional<std::size_t> ranged_limit(const Json& settings) {
  const Json& limits = settings.at("limits");
  for (std::size_t n = 0; n < limits.size(); ++n)
    if (StatedLimit(limits[n]).values.size() > 1) return n;
  return std::nullopt;
}

}  // namespace filapol
