#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "model/fields.h"
#include "model/parameters.h"

namespace filapol {

/// Checkpoints store observables by number, so their order must not change.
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
};

/// The tolerance applies to the primary observables. The others have errors too, but no mesh is
/// refined for them. The `budget` observables are the parts of the entropy production.
enum class Role { primary, derived, budget };

struct ObservableInfo {
  Observable id;
  std::string_view name;
  std::string_view unit;
  Dimension dimension;
  Role role;
  bool transient = false;  ///< only an evolution has it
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
  });
}();
// clang-format on

static_assert(int(Observable::motor_atp_per_second) == 31, "add new observables at the end");
static_assert(std::ranges::is_sorted(observable_table, {}, &ObservableInfo::id) &&
                  std::size_t(observable_table.back().id) + 1 == observable_table.size(),
              "the table must follow the enum");

/// The observables that tables and figures show for each of many results.
inline constexpr std::array headline_observables{Observable::polarization, Observable::flux,
                                                 Observable::power};

constexpr const ObservableInfo& info(Observable id) {
  return observable_table.at(static_cast<std::size_t>(id));
}

std::optional<Observable> observable_named(std::string_view name);
inline std::string_view unit_of_observable(std::string_view name) {
  return info(observable_named(name).value()).unit;
}

/// A value and its absolute error. A value that the model leaves undefined is NaN, and one that
/// it makes infinite is ±inf; neither has an error.
struct Estimate {
  double value{};
  double error{};
  FILAPOL_FIELDS(value, error)
};

/// In an exponential tail, extrapolation can overshoot zero, which a density cannot.
inline Estimate non_negative(Estimate density) {
  return {std::max(density.value, 0.0), std::max(density.error, -density.value)};
}

using Values = std::map<Observable, double>;
using Estimates = std::map<Observable, Estimate>;

/// ∂ ln(observable) / ∂ ln(parameter), with the parameters in the order of `parameters_in_use`.
using Sensitivities = std::map<Observable, std::vector<Estimate>>;

/// What a method must measure of a state for the primary observables to follow. Any common factor
/// drops out.
struct Totals {
  double filament{};   ///< ∫ f dz
  double membrane{};   ///< ∫ m dA
  double bulk{};       ///< ∫ b dV
  double tip{};        ///< f(0)
  double center{};     ///< m(r)
  double hand_over{};  ///< J
  double travel{};     ///< ∫ j dz, the net distance moved toward the membrane per unit time
};

inline double protein(const Totals& t) { return t.filament + t.membrane + t.bulk; }

/// The definitions of the primary observables, per protein. With exclusion no factor drops out,
/// and the totals must be those of one protein.
Values primary_observables(const Parameters& p, const Totals& totals);

/// The flux and the powers are differences, which may vanish. This gives the size of what cancels
/// in each, counting only the given share of the traffic at the tip.
Values gross_sizes(const Parameters& p, const Values& values, double share = 1);

/// Unless some protein is bleached, this adds the totals for the whole cell if the number of copies
/// is known, and the motors' use of ATP if their step is.
Estimates with_cell_totals(const Parameters& p, Estimates estimates);

Values values_of(const Estimates& estimates);

/// How many of their combined errors the first lies above the second. NaN if neither has an error.
inline double z_score(const Estimate& found, const Estimate& expected) {
  return (found.value - expected.value) / std::hypot(found.error, expected.error);
}

/// The note that goes with `atp_per_second` wherever that is shown.
inline constexpr std::string_view atp_is_a_lower_bound =
    "is the dissipation over 18 k_BT, and so only a lower bound. Real motors use one ATP for each "
    "step, however little of its free energy they need. With their `step`, such as 8 nm, "
    "motor_atp_per_second gives that use";

/// Why the model makes an observable infinite or undefined, or empty if it is a finite number.
std::string_view why_not_finite(const Parameters& p, Observable id);

}  // namespace filapol
