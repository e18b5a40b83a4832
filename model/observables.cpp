#include "model/observables.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "model/compartments.h"
#include "model/groups.h"

namespace filapol {
namespace {

/// A zero among the forward rates and one among the backward rates stop all net flux.
bool cycle_is_blocked(const Parameters& p) { return std::isnan(delta(p)); }

/// A zero rate in one direction only lets the cycle run, but never backward.
bool cycle_is_irreversible(const Parameters& p) { return delta(p) == 0 || std::isinf(delta(p)); }

double binding_power(const Parameters& p, double flux) {
  if (cycle_is_blocked(p)) return 0;
  if (cycle_is_irreversible(p)) return std::numeric_limits<double>::infinity();
  return -flux * log_delta(p);
}

/// Turns −0 into 0, which would otherwise be printed with its sign.
double unsigned_zero(double value) { return value + 0.0; }

}  // namespace

std::optional<Observable> observable_named(std::string_view name) {
  const auto* const found = std::ranges::find(observable_table, name, &ObservableInfo::name);
  return found == observable_table.end() ? std::nullopt : std::optional(found->id);
}

Values primary_observables(const Parameters& p, const Totals& totals) {
  using enum Observable;
  const double n = protein(totals);
  const double net_flux = cycle_is_blocked(p) ? 0 : totals.hand_over / n;
  const double transport = unsigned_zero(p.v_F / p.D_F * totals.travel / n);
  const double binding = unsigned_zero(binding_power(p, net_flux));
  Values values{{polarization, totals.center * p.k_MB / (p.u_BM * totals.bulk / bulk_volume(p))},
                {flux, unsigned_zero(net_flux)},
                {power, transport + binding},
                {power_transport, transport},
                {power_binding, binding},
                {fraction_filament, totals.filament / n},
                {fraction_membrane, totals.membrane / n},
                {fraction_bulk, totals.bulk / n},
                {filament_tip_density, totals.tip / n},
                {membrane_center_density, totals.center / n}};
  if (has_exclusion(p))
    values[tip_occupancy] = std::clamp(occupancy_per_density(p) * totals.tip, 0.0, 1.0);
  return values;
}

Values gross_sizes(const Parameters& p, const Values& values, double share) {
  using enum Observable;
  const double vacancy = has_exclusion(p) ? 1 - values.at(tip_occupancy) : 1;
  const double traffic =
      p.u_FM * values.at(filament_tip_density) +
      vacancy * filament_circumference(p) * p.u_MF * values.at(membrane_center_density);
  const double hand_over = share * traffic / 2;
  const double binding = std::isnormal(delta(p)) ? hand_over * std::abs(log_delta(p)) : 0;
  const double transport = p.v_F * p.v_F / p.D_F * values.at(fraction_filament);
  return {{flux, hand_over},
          {power, transport + binding},
          {power_transport, transport},
          {power_binding, binding}};
}

Estimates with_cell_totals(const Parameters& p, Estimates estimates) {
  using enum Observable;
  if (estimates.contains(recovery)) return estimates;
  if (p.step > 0 && estimates.contains(power_transport)) {
    // Each net step along the drift dissipates |v_F| step / D_F.
    const double steps_per_k_BT = p.v_F == 0 ? 0 : p.D_F / (std::abs(p.v_F) * p.step);
    const auto [value, error] = estimates[power_transport];
    estimates[motor_atp_per_protein] = {steps_per_k_BT * value, steps_per_k_BT * error};
  }
  if (p.copies == 0) return estimates;
  constexpr double free_energy_of_atp = 18;  // k_BT
  for (const auto& [id, per_protein, factor] :
       {std::tuple{proteins_on_filament, fraction_filament, 1.0},
        {proteins_on_membrane, fraction_membrane, 1},
        {proteins_in_bulk, fraction_bulk, 1},
        {total_flux, flux, 1},
        {total_power, power, 1},
        {atp_per_second, power, 1 / free_energy_of_atp},
        {motor_atp_per_second, motor_atp_per_protein, 1}}) {
    if (!estimates.contains(per_protein)) continue;
    const auto [value, error] = estimates[per_protein];
    estimates[id] = {p.copies * factor * value, p.copies * factor * error};
  }
  return estimates;
}

Values values_of(const Estimates& estimates) {
  Values values;
  for (const auto& [id, estimate] : estimates) values[id] = estimate.value;
  return values;
}

std::string_view why_not_finite(const Parameters& p, Observable id) {
  using enum Observable;
  if (id == polarization && p.u_BM == 0) {
    return "with u_BM = 0 there is no background on the membrane to compare the spot with";
  }
  if (id == polarization && !is_occupied(p, Compartment::bulk)) {
    return "the cytosol is empty, so there is no background to compare the spot with";
  }
  if ((id == power || id == power_binding) && cycle_is_irreversible(p)) {
    return "a zero rate makes the cycle irreversible, which costs infinite free energy per turn";
  }
  const bool flat = total_drive(p) == 0 || (p.u_BM == 0 && p.k_MB == 0) ||
                    !is_occupied(p, Compartment::membrane) || !is_occupied(p, Compartment::bulk) ||
                    (cycle_is_blocked(p) && (is_well_mixed(p) || p.v_F == 0 || p.u_BF == 0));
  if (id == spot_half_width && flat) return "the membrane is flat, so there is no spot";
  if (id == half_time && (p.u_BM == 0 || p.k_MB == 0))
    return "with u_BM or k_MB at 0, the polarization says nothing of the spot";
  if (id == half_time) return "the spot ends as it began, so there is no halfway";
  return {};
}

}  // namespace filapol
