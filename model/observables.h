#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <string_view>
#include <vector>

#include "model/estimate.h"
#include "model/keys.h"

namespace filapol {

/// Those that have a name here are the paper's, and some serve every network. A declared network
/// numbers its own from `first_declared`. Checkpoints store observables by number, so their order
/// must not change.
enum class Observable {
  polarization,
  flux,
  power,
  power_transport,
  power_binding,
  fraction_filament,
  fraction_membrane,
  fraction_bulk,
  filament_tip_density,
  membrane_center_density,
  tip_occupancy,
  recovery,
  spot_half_width,
  half_time,
  total,
  relative_entropy,
  proteins_on_filament,
  proteins_on_membrane,
  proteins_in_bulk,
  total_flux,
  total_power,
  atp_per_second,
  entropy_production,
  dissipation_filament,
  dissipation_filament_binding,
  dissipation_hand_over,
  dissipation_membrane,
  dissipation_membrane_binding,
  dissipation_bulk,
  membrane_far_density,
  motor_atp_per_protein,
  motor_atp_per_second,
  period,
  mean_power,
  mean_power_fuel,
  first_declared = 64,
};

/// The tolerance applies to the primary observables. The others have errors too, but no mesh is
/// refined for them. The `budget` observables are the parts of the entropy production.
enum class Role { primary, derived, budget };

/// What an observable of a declared network reads off its state or reaction. `near` and `far` are
/// the densities at the two ends of a wall.
enum class Measure {
  other,
  formula,
  power_fuel,
  total_power_fuel,
  amount,
  mean,
  near,
  far,
  state_dissipation,
  flux,
  reaction_dissipation
};

struct ObservableInfo {
  Observable id;
  std::string_view name;
  std::string_view unit;
  Dimension dimension;
  Role role;
  bool transient = false;  ///< only an evolution has it
  Measure measure = Measure::other;
  int subject{};  ///< the position of that state or reaction
  int energy{};   ///< the power of k_BT in the unit of a declared one
};

// clang-format off
inline constexpr auto observable_table = [] {
  using enum Observable;
  using enum Role;
  return std::to_array<ObservableInfo>({
    {polarization,                 "polarization",                 "1",      {0, 0},  primary},
    {flux,                         "flux",                         "1/s",    {0, -1}, primary},
    {power,                        "power",                        "k_BT/s", {0, -1}, primary},
    {power_transport,              "power_transport",              "k_BT/s", {0, -1}, primary},
    {power_binding,                "power_binding",                "k_BT/s", {0, -1}, primary},
    {fraction_filament,            "fraction_filament",            "1",      {0, 0},  primary},
    {fraction_membrane,            "fraction_membrane",            "1",      {0, 0},  primary},
    {fraction_bulk,                "fraction_bulk",                "1",      {0, 0},  primary},
    {filament_tip_density,         "filament_tip_density",         "1/µm",   {-1, 0}, primary},
    {membrane_center_density,      "membrane_center_density",      "1/µm²",  {-2, 0}, primary},
    {tip_occupancy,                "tip_occupancy",                "1",      {0, 0},  primary},
    {recovery,                     "recovery",                     "1",      {0, 0},  primary, true},
    {spot_half_width,              "spot_half_width",              "µm",     {1, 0},  derived},
    {half_time,                    "half_time",                    "s",      {0, 1},  derived, true},
    {total,                        "total",                        "1",      {0, 0},  derived, true},
    {relative_entropy,             "relative_entropy",             "k_B",    {0, 0},  derived, true},
    {proteins_on_filament,         "proteins_on_filament",         "1",      {0, 0},  derived},
    {proteins_on_membrane,         "proteins_on_membrane",         "1",      {0, 0},  derived},
    {proteins_in_bulk,             "proteins_in_bulk",             "1",      {0, 0},  derived},
    {total_flux,                   "total_flux",                   "1/s",    {0, -1}, derived},
    {total_power,                  "total_power",                  "k_BT/s", {0, -1}, derived},
    {atp_per_second,               "atp_per_second",               "1/s",    {0, -1}, derived},
    {entropy_production,           "entropy_production",           "k_B/s",  {0, -1}, derived},
    {dissipation_filament,         "dissipation_filament",         "k_BT/s", {0, -1}, budget},
    {dissipation_filament_binding, "dissipation_filament_binding", "k_BT/s", {0, -1}, budget},
    {dissipation_hand_over,        "dissipation_hand_over",        "k_BT/s", {0, -1}, budget},
    {dissipation_membrane,         "dissipation_membrane",         "k_BT/s", {0, -1}, budget},
    {dissipation_membrane_binding, "dissipation_membrane_binding", "k_BT/s", {0, -1}, budget},
    {dissipation_bulk,             "dissipation_bulk",             "k_BT/s", {0, -1}, budget},
    {membrane_far_density,         "membrane_far_density",         "1/µm²",  {-2, 0}, derived},
    {motor_atp_per_protein,        "motor_atp_per_protein",        "1/s",    {0, -1}, derived},
    {motor_atp_per_second,         "motor_atp_per_second",         "1/s",    {0, -1}, derived},
    {period,                       "period",                       "s",      {0, 1},  derived, true},
    {mean_power,                   "mean_power",                   "k_BT/s", {0, -1}, derived, true},
    {mean_power_fuel,              "mean_power_fuel",              "k_BT/s", {0, -1}, derived, true},
  });
}();
// clang-format on

static_assert(int(Observable::motor_atp_per_second) == 31, "add new observables at the end");
static_assert(std::ranges::is_sorted(observable_table, {}, &ObservableInfo::id) &&
                  std::size_t(observable_table.back().id) + 1 == observable_table.size(),
              "the table must follow the enum");

/// Of one that has a name in the enum. Network::info knows those of any network.
constexpr const ObservableInfo& common_info(Observable id) {
  return observable_table.at(static_cast<std::size_t>(id));
}

/// Whether it is a total for the whole cell, which needs the number of copies.
constexpr bool counts_all_copies(const ObservableInfo& observable) {
  using enum Observable;
  return (observable.id >= proteins_on_filament && observable.id <= atp_per_second) ||
         observable.id == motor_atp_per_second || observable.measure == Measure::total_power_fuel;
}

using Values = std::map<Observable, double>;
using Estimates = std::map<Observable, Estimate>;

/// ∂ ln(observable) / ∂ ln(parameter), with the parameters in the order of `Cell::slots_in_use`.
using Sensitivities = std::map<Observable, std::vector<Estimate>>;

inline Values values_of(const Estimates& estimates) {
  Values values;
  for (const auto& [id, estimate] : estimates) values[id] = estimate.value;
  return values;
}

/// The note that goes with `atp_per_second` wherever that is shown.
inline constexpr std::string_view atp_is_a_lower_bound =
    "is the dissipation over 18 k_BT, and so only a lower bound. Real motors use one ATP for each "
    "step, however little of its free energy they need. With their `step`, such as 8 nm, "
    "motor_atp_per_second gives that use";

}  // namespace filapol
