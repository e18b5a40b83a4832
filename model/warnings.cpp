#include "model/warnings.h"

#include <tuple>

#include <fmt/format.h>

namespace filapol {

Warnings crowding_warnings(const Parameters& p, double tip, double far_end) {
  // If the two ends are about equally full, only the tip gets a warning.
  const bool at_tip = !(far_end > 1.01 * tip);
  Warnings warnings;
  for (const auto& [code, place, density] :
       {std::tuple{"tip_overfull", "the tip", tip},
        {"far_end_overfull", "the filament's far end", at_tip ? 0 : far_end}}) {
    const double excess = copies_per_pole(p) * density / microtubule_capacity;
    if (has_exclusion(p) || !(excess > 1)) continue;
    warnings.push_back(
        {code, fmt::format("{} would hold {:.3g} times what fits on a microtubule. To let proteins "
                           "exclude each other, add --set capacity={}.",
                           place, excess, microtubule_capacity)});
  }
  return warnings;
}

Warning profiles_missed(std::string_view densities) {
  return {"profiles_missed",
          fmt::format("no mesh within reach makes the {} as good as was asked. Their error bars "
                      "show where they fall short.",
                      densities)};
}

Warnings bleach_warnings(const Parameters& p, double radius) {
  if (!(radius > membrane_end(p))) return {};
  if (is_rod(p)) {
    return {{"bleach_exceeds_membrane",
             fmt::format("the bleach, which reaches {:g} µm, would pass the middle of the cell, at "
                         "R + L = {:g} µm. It ends there, so the membrane of one half is bleached.",
                         radius, membrane_end(p))}};
  }
  return {
      {"bleach_exceeds_membrane",
       fmt::format("the bleach, of radius {:g} µm, exceeds the membrane, which ends at R = {:g} "
                   "µm. So all of the membrane is bleached, and recovers only from the cytosol "
                   "and the filament. For a patch, give a radius below R.",
                   radius, p.R)}};
}

}  // namespace filapol
