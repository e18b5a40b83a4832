#include "io/commands/base/targets.h"

#include "io/base/digits.h"
#include "io/input/observable_text.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"

namespace filapol {

std::optional<Target> read_target(const TargetOptions& options, Front& front, Json& settings) {
  if (!options.target) return std::nullopt;
  const auto [name, text] = split_assignment(*options.target, "--target", "polarization=12");
  const Observable id = read_observable(name, "--target");
  const std::string& adjust = options.adjust.value();
  Target target{id, read_observed_value(text, id, "--target", front.quantities()),
                require_key(adjust.substr(0, adjust.find('=')), "--adjust").name};
  settings.update({{"target", *options.target}, {"adjust", target.adjusted}});
  if (adjust.find('=') != std::string::npos) {
    target.within = read_key_bounds(adjust, "--adjust", front.quantities()).second;
    settings["adjust_within"] = {target.within.low, target.within.high};
  }
  return target;
}

Json encode_target(const Target& target, Adjusted adjusted) {
  return {{"observable", info(target.observable).name},
          {"value", target.value},
          {"adjusted",
           {{"name", target.adjusted},
            {"value", adjusted.key.value},
            {"error", encode_number(adjusted.key.error)},
            {"unit", unit_symbols(key_named(target.adjusted).kind.unit)}}},
          {"trend", adjusted.trend}};
}

Warnings branch_warnings(const Listing& points) {
  std::map<int, std::size_t> first_with_trend;
  std::size_t number = 0;
  Json target;
  points.for_each([&](const Json& record) {
    ++number;
    if (!record.contains("target")) return;
    target = record["target"];
    first_with_trend.emplace(target.at("trend"), number);
  });
  if (!first_with_trend.contains(1) || !first_with_trend.contains(-1)) return {};
  return {{"branches_differ",
           fmt::format("the {0} rises with {1} at point {2}, and falls at point {3}. So the target "
                       "may have several solutions, and the points need not lie on one curve. "
                       "Choose among them with --adjust {1}=LOW:HIGH.",
                       target["observable"].get<std::string>(),
                       target["adjusted"]["name"].get<std::string>(), first_with_trend[1],
                       first_with_trend[-1])}};
}

}  // namespace filapol
