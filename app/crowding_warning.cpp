#include "app/crowding_warning.h"

#include <algorithm>

#include <fmt/format.h>

namespace filapol {

void warn_of_crowding(const Json& summary, const Listing& listing, const Console& console) {
  if (!summary.contains(Json::json_pointer("/parameters/copies"))) return;
  double fullest = 0;
  const auto look_at = [&](const Json& record) {
    const Json& p = record.contains("parameters") ? record["parameters"] : summary["parameters"];
    const Json::json_pointer tip("/observables/filament_tip_density/value");
    if (!p.contains("capacity") && record.contains(tip))
      fullest = std::max(fullest, p.value("copies", 0.0) * decode_number(record[tip]));
  };
  look_at(summary);
  listing.for_each(look_at);
  if (fullest <= microtubule_capacity) return;
  console.warn(
      fmt::format("the tip would hold {:.3g} times what fits on a microtubule. To let proteins "
                  "exclude each other, add --set capacity={}.",
                  fullest / microtubule_capacity, microtubule_capacity));
}

}  // namespace filapol
