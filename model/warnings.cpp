#include "model/warnings.h"

#include <tuple>

#include <fmt/format.h>

#include "model/thermodynamics.h"

namespace filapol {

Warnings crowding_warnings(const Cell& cell, double tip, double far_end) {
  // If the two ends are about equally full, only the tip gets a warning.
  const bool at_tip = !(far_end > 1.01 * tip);
  Warnings warnings;
  for (const auto& [code, place, density] :
       {std::tuple{"tip_overfull", "the tip", tip},
        {"far_end_overfull", "the filament's far end", at_tip ? 0 : far_end}}) {
    const double excess = molecules_per_amount(cell) * density / microtubule_capacity;
    if (has_exclusion(cell) || !(excess > 1)) continue;
    const std::string advice =
        cell.paper ? fmt::format("To let proteins exclude each other, add --set capacity={}.",
                                 microtubule_capacity)
                   : fmt::format(
                         "To let proteins exclude each other, give their state on the "
                         "filament capacity = {}.",
                         microtubule_capacity);
    warnings.push_back(
        {code, fmt::format("{} would hold {:.3g} times what fits on a microtubule. {}", place,
                           excess, advice)});
  }
  return warnings;
}

Warnings fuel_warnings(const Cell& cell) {
  Warnings warnings;
  for (std::size_t n = 0; n < cell.reactions.size(); ++n) {
    if (!cell.reactions[n].varies()) continue;
    warnings.push_back(
        {"undeclared_fuel",
         fmt::format(
             "the ratio of the two rates of {} depends on densities, so it uses free energy "
             "that power counts and power_fuel does not. For a catalyst, give both rates "
             "the same factor. For a step that burns fuel, write two one-way reactions.",
             cell.network->reactions[n].name)});
  }
  for (const Cycle& cycle : cell.cycles) {
    if (cell.paper || !uses_undeclared_fuel(cycle)) continue;
    warnings.push_back(
        {"undeclared_fuel",
         fmt::format("the cycle {} has an affinity of {:.6g} k_BT, but its drives add up to {:.6g} "
                     "(Wegscheider's condition). So it uses fuel that power_fuel does not count. "
                     R"(Declare that drive, or make a backward rate "balanced".)",
                     names_of(cycle, *cell.network), cycle.affinity, cycle.drive + 0.0)});
  }
  return warnings;
}

Warning profiles_missed(std::string_view densities) {
  return {"profiles_missed",
          fmt::format("no mesh within reach makes the {} as good as was asked. Their error bars "
                      "show where they fall short.",
                      densities)};
}

Warnings bleach_warnings(const Cell& cell, double radius) {
  if (!(radius > last_x(cell))) return {};
  if (is_whole_rod(cell)) {
    return {{"bleach_exceeds_membrane",
             fmt::format("the bleach, which reaches {:g} µm, would pass the second pole, at "
                         "2 (R + L) = {:g} µm. So all of the membrane is bleached.",
                         radius, last_x(cell))}};
  }
  if (is_rod(cell)) {
    return {{"bleach_exceeds_membrane",
             fmt::format("the bleach, which reaches {:g} µm, would pass the middle of the cell, at "
                         "R + L = {:g} µm. It ends there, so the membrane of one half is bleached.",
                         radius, membrane_end(cell))}};
  }
  return {
      {"bleach_exceeds_membrane",
       fmt::format("the bleach, of radius {:g} µm, exceeds the membrane, which ends at R = {:g} "
                   "µm. So all of the membrane is bleached, and recovers only from the cytosol "
                   "and the filament. For a patch, give a radius below R.",
                   radius, cell.R)}};
}

}  // namespace filapol
