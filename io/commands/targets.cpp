#include "io/commands/targets.h"

#include "io/base/digits.h"
#include "io/input/observable_text.h"
#include "io/input/settings.h"

namespace filapol {

std::optional<Target> read_target(const TargetOptions& options, Front& front, Json& settings) {
  if (!options.target) return std::nullopt;
  const auto [name, text] = split_assignment(*options.target, "--target", "polarization=12");
  const Observable id = read_observable(name, "--target");
  const Target target{id, read_observed_value(text, id, "--target", front.quantities()),
                      require_key(options.adjust.value(), "--adjust").name};
  settings.update({{"target", *options.target}, {"adjust", target.adjusted}});
  return target;
}

Json encode_target(const Target& target, Estimate adjusted) {
  return {{"observable", info(target.observable).name},
          {"value", target.value},
          {"adjusted",
           {{"name", target.adjusted},
            {"value", adjusted.value},
            {"error", encode_number(adjusted.error)},
            {"unit", unit_symbols(key_named(target.adjusted).kind.unit)}}}};
}

}  // namespace filapol
