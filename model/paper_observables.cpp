#include "model/paper_observables.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/groups.h"
#include "model/reachability.h"
#include "model/thermodynamics.h"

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

/// The first test saves a search of the network, which would take a twentieth of a solve.
bool has_protein_in(Compartment place, const Parameters& p) {
  return (p.k_FB > 0 && p.k_MB > 0 && p.u_BM > 0) || is_occupied(p, place);
}

bool is_flat(const Cell& cell) {
  const Parameters& p = cell.paper.value();
  return total_drive(cell) == 0 || (p.u_BM == 0 && p.k_MB == 0) ||
         !has_protein_in(Compartment::membrane, p) || !has_protein_in(Compartment::bulk, p) ||
         (cycle_is_blocked(p) && (is_well_mixed(p) || p.v_F == 0 || p.u_BF == 0));
}

/// Turns −0 into 0, which would otherwise be printed with its sign.
double unsigned_zero(double value) { return value + 0.0; }

}  // namespace

Values primary_observables(const Parameters& p, const PaperTotals& totals) {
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

Values rounding_of_delta(const Parameters& p, const Values& values) {
  using enum Observable;
  if (!std::isnormal(delta(p)) || delta(p) == 1) return {};
  constexpr double of_delta = 3 * std::numeric_limits<double>::epsilon();
  const double net = std::abs(values.at(flux));
  // Without motors the flux is proportional to δ − 1. With them, the traffic bounds its slope.
  const double of_flux = of_delta * (p.v_F == 0 ? net * std::max(1.0, 1 / std::abs(log_delta(p)))
                                                : 2 * gross_sizes(p, values).at(flux));
  const double binding = of_delta * net + of_flux * std::abs(log_delta(p));
  const double transport = of_flux * std::min(1.0, std::abs(p.v_F) * p.L / p.D_F);
  return {{flux, of_flux},
          {power_binding, binding},
          {power_transport, transport},
          {power, binding + transport}};
}

std::string_view why_not_finite_in_paper(const Cell& cell, Observable id) {
  using enum Observable;
  const Parameters& p = cell.paper.value();
  if (id == polarization && p.u_BM == 0) {
    return "with u_BM = 0 there is no background on the membrane to compare the spot with";
  }
  if (id == polarization && !has_protein_in(Compartment::bulk, p)) {
    return "the cytosol is empty, so there is no background to compare the spot with";
  }
  if ((id == power || id == power_binding) && cycle_is_irreversible(p)) {
    return "a zero rate makes the cycle irreversible, which costs infinite free energy per turn";
  }
  if (id == spot_half_width && is_flat(cell)) return "the membrane is flat, so there is no spot";
  if (id == half_time && (p.u_BM == 0 || p.k_MB == 0))
    return "with u_BM or k_MB at 0, the polarization says nothing of the spot";
  if (id == half_time) return "the spot ends as it began, so there is no half time";
  return {};
}

}  // namespace filapol
