#include "solver/scheme/measure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/format.h>

#include "model/errors.h"
#include "model/kinetics.h"
#include "solver/scheme/flux_lists.h"

namespace filapol {
namespace {

/// The membrane's values without the offset, which would swamp a faint spot.
std::vector<double> membrane_values(const Layout& layout, const State& x, int species,
                                    const Communicator& processes, int pole = 0) {
  std::vector<double> mine;
  for (const int k : layout.membrane_nodes().indices())
    mine.push_back(x.values[layout.membrane(species, k, pole)]);
  return processes.concatenate(mine);
}

double log_density(const State& x, Index i) {
  if (x.offset == 1) return std::log1p(x.values[i]);
  // A density may underflow in an exponential tail. No flux to speak of passes there.
  return std::log(std::max(x.values[i], std::numeric_limits<double>::min()));
}

/// Adds up what each process has measured.
void sum_over(const Communicator& processes, Totals& totals) {
  if (processes.part().count == 1) return;
  std::vector<double> numbers;
  totals.for_each_number([&](double number) { numbers.push_back(number); });
  processes.sum(numbers);
  totals.for_each_number([next = numbers.begin()](double& number) mutable { number = *next++; });
}

/// What this process has of a species in the half whose pole has this row.
double own_amount(const Discretisation& scheme, const State& x, int n, int pole) {
  const Layout& layout = scheme.layout();
  const auto& [z, s] = scheme.mesh();
  const Species& species = scheme.cell().species[n];
  if (species.is_well_mixed()) return bulk_volume(scheme.cell()) * scheme.density(x, n, 0, 0);
  double sum = 0;
  if (species.in == Compartment::membrane) {
    for (const int k : layout.membrane_nodes().indices())
      sum += scheme.membrane().sizes[k] * scheme.scale(n) * x.density(layout.membrane(n, k, pole));
  } else if (species.in == Compartment::filament) {
    for (const int i : layout.rows().indices())
      sum += z.sizes[i] * scheme.density(x, n, pole + i, 0);
  } else {
    const double area = std::reduce(s.sizes.begin(), s.sizes.end());
    for (const int i : layout.rows().indices()) {
      const double* const row =
          x.values.data() + (layout.at(n, pole + i, 0) - x.values.range().begin);
      sum += scheme.scale(n) * z.sizes[i] *
             (area * x.offset + std::transform_reduce(s.sizes.begin(), s.sizes.end(), row, 0.0));
    }
  }
  return sum;
}

Totals own_amounts(const Discretisation& scheme, const State& x) {
  const Layout& layout = scheme.layout();
  const Cell& cell = scheme.cell();
  Totals totals{std::vector<Totals::OfSpecies>(cell.species.size())};
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    for (const int pole : layout.pole_rows())
      totals.species[n].amount += own_amount(scheme, x, n, pole) / halves(cell);
  }
  const auto measure_ends = [&](int n, Index far) {
    const auto if_owned = [&](Index i) {
      return layout.owned().contains(i) ? scheme.scale(n) * x.density(i) : 0;
    };
    totals.species[n].near = if_owned(layout.at(n, 0, 0));
    totals.species[n].far = if_owned(far);
  };
  for (const int n : layout.on_filament())
    measure_ends(n, layout.at(n, layout.axial_nodes() - 1, 0));
  for (const int n : layout.on_membrane()) {
    measure_ends(n, is_whole_rod(cell) ? layout.at(n, layout.pole_rows().back(), 0)
                                       : layout.membrane(n, scheme.membrane().intervals()));
  }
  return totals;
}

/// The traffic of a reaction, and its net flux unless that is among the listed ones.
Totals::OfReaction own_traffic(const Discretisation& scheme, const State& x, int reaction) {
  const Cell& cell = scheme.cell();
  const Discretisation::Treatment treatment = scheme.treatment(reaction);
  Totals::OfReaction sums;
  double negative = 0;  // what a law below zero has taken from the traffic
  scheme.for_each_site(reaction, [&](int i, int j, double size) {
    size /= halves(cell);
    if (treatment != Discretisation::Treatment::nonlinear) {
      const Exchange exchange = scheme.exchange_at(reaction, i, j, size);
      if (treatment == Discretisation::Treatment::exchange) sums.flux += exchange.flux(x);
      sums.traffic += (exchange.forward * x.density(exchange.from) +
                       exchange.backward * x.density(exchange.to)) /
                      2;
      return;
    }
    const auto density = [&](int n) { return scheme.density(x, n, i, j); };
    for (const int direction : {1, -1}) {
      const double flux = std::abs(size * one_way_flux<double>(cell, reaction, direction, density));
      const RateLaw& law = cell.reactions[reaction].law(direction);
      sums.traffic += flux / 2;
      if (law && !(evaluate_law<double>(*law, density) >= 0)) negative += flux / 2;
    }
  });
  // A law may well fall to zero, and a rough solution then overshoots it a little.
  if (negative == 0 || negative <= 0.01 * sums.traffic) return sums;
  throw Unsolvable(fmt::format(
      "a rate of {} is negative, or no number, at densities that this cell reaches. Change its "
      "formula, so that it stays at 0 or above. A step backward needs <-> and a rate of its own.",
      cell.network->reactions[reaction].name));
}

/// The density of a species in one half, over some `excess`.
void measure_field(Profiles& profiles, const Discretisation& scheme, const State& x, int n,
                   int half, double excess, const Communicator& processes) {
  const Layout& layout = scheme.layout();
  const Compartment place = scheme.cell().species[n].in;
  const Interval rows = layout.rows();
  const int pole = layout.pole_rows()[half];
  const double factor = scheme.scale(n) / excess;
  std::vector<double> density;
  if (place == Compartment::membrane) {
    density = membrane_values(layout, x, n, processes, pole);
    for (double& m : density) m = factor * (x.offset + m);
    set_membrane(profiles, {std::move(density)}, profiles.state_layer(n, half));
  } else if (place == Compartment::filament) {
    for (const int i : rows.indices())
      density.push_back(factor * x.density(layout.at(n, pole + i, 0)));
    profiles.of_state(n, half).filament = {processes.concatenate(density)};
  } else {
    const int end = rows.size() > 0 ? layout.adjacent_intervals().end + 1 : rows.begin;
    density.resize(std::size_t(end - rows.begin) * layout.radial_nodes());
    auto next = density.begin();
    for (int i = rows.begin; i < end; ++i) {
      for (int j = 0; j < layout.radial_nodes(); ++j)
        *next++ = factor * x.density(layout.at(n, pole + i, j));
    }
    profiles.of_state(n, half).bulk = {std::move(density)};
  }
}

}  // namespace

Totals measure_amounts(const Discretisation& scheme, const State& x,
                       const Communicator& processes) {
  Totals totals = own_amounts(scheme, x);
  sum_over(processes, totals);
  return totals;
}

double amount_in_half(const Discretisation& scheme, const State& x, int species, int half) {
  return own_amount(scheme, x, species, scheme.layout().pole_rows()[half]);
}

Totals measure_totals(const Discretisation& scheme, const State& x, const Communicator& processes,
                      const GhostedVector* sources) {
  const Fluxes fluxes = fluxes_at(scheme, x);
  const double share = 1.0 / halves(scheme.cell());
  Totals totals = own_amounts(scheme, x);
  if (sources == nullptr && (scheme.is_linear() || !scheme.cell().counts_molecules)) {
    for (const int n : scheme.layout().on_filament()) totals.species[n].amount = 0;
    fluxes.for_each_of(&FluxList::amounts, [&](const auto& part) {
      totals.species[part.first].amount += share * part.second.evaluate(x);
    });
  }
  for (int n = 0; n < std::ssize(scheme.cell().reactions); ++n)
    totals.reactions.push_back(own_traffic(scheme, x, n));
  fluxes.for_each_of(&FluxList::turnovers, [&](const Turnover& turnover) {
    const int n = turnover.process.subject;
    const double flux = share * turnover.flux(x, sources);
    totals.reactions[n].flux += flux;
    totals.reactions[n].work_of_laws += flux * (turnover.work - scheme.scaling().work[n]);
  });
  fluxes.for_each_of(&FluxList::transfers, [&](const Transfer& transfer) {
    if (scheme.layout().owned().contains(transfer.to))
      totals.species[transfer.process.subject].travel +=
          share * transfer.travel * transfer.flux(x, sources);
  });
  sum_over(processes, totals);
  return totals;
}

void add_dissipation(Totals& totals, const Discretisation& scheme, const State& x,
                     const Communicator& processes, const GhostedVector* sources) {
  const Layout& layout = scheme.layout();
  const Interval owned = layout.owned();
  GhostedVector potential(layout.ghosted());  // the chemical potential, in k_BT
  for (const Index i : potential.indices()) potential[i] = log_density(x, i);
  for (int i = 0; has_exclusion(scheme.cell()) && i < layout.row_count(); ++i)
    potential[layout.at(scheme.cell().crowded, i, 0)] -=
        std::log(std::max(1 - scheme.occupancy(x, i), 1e-100));

  const std::size_t species = totals.species.size();
  std::vector<double> parts(species + totals.reactions.size());
  fluxes_at(scheme, x).for_each([&](const auto& flux) {
    double fall = 0;
    Index last = 0;
    flux.for_each_end([&](Index i, double taken) { fall += taken * potential[last = i]; });
    if (owned.contains(last))
      parts[(flux.process.is_reaction ? species : 0) + flux.process.subject] +=
          flux.flux(x, sources) * (flux.work + fall);
  });
  processes.sum(parts);
  for (std::size_t n = 0; n < parts.size(); ++n)
    (n < species ? totals.species[n].dissipation : totals.reactions[n - species].dissipation) =
        parts[n] / halves(scheme.cell());
}

double relative_change(const Totals& change, const Totals& totals, double floor) {
  double largest = 0;
  for (std::size_t n = 0; n < totals.species.size(); ++n) {
    for (const auto member : {&Totals::OfSpecies::amount, &Totals::OfSpecies::near}) {
      const double step = change.species[n].*member;
      if (!std::isfinite(totals.species[n].*member)) return std::numeric_limits<double>::infinity();
      if (step != 0)
        largest = std::max(largest, std::abs(step) / (std::abs(totals.species[n].*member) + floor));
    }
  }
  return largest;
}

GhostedVector protein_weights(const Discretisation& scheme) {
  GhostedVector weights(scheme.layout().ghosted());
  scheme.for_each_volume(
      [&](int species, Index i, double size) { weights[i] = size * scheme.scale(species); });
  return weights;
}

double spot_half_width(const Discretisation& scheme, const State& x, const MeshFamily& family,
                       const Communicator& processes) {
  const std::vector<double> m =
      membrane_values(scheme.layout(), x, scheme.layout().on_membrane().front(), processes);
  const double half = (m.front() + m.back()) / 2;
  const auto crossing = std::ranges::adjacent_find(
      m, [&](double inner, double outer) { return (inner > half) != (outer > half); });
  if (crossing == m.end()) return std::numeric_limits<double>::quiet_NaN();

  // The grading is smooth along the cap, and along the side.
  const auto corner = m.begin() + scheme.mesh().s.intervals();
  const bool on_cap = crossing < corner;
  const std::span piece = on_cap ? std::span(m.begin(), corner + 1) : std::span(corner, m.end());
  const int intervals = int(piece.size()) - 1;
  const auto excess = [&](double node) { return Stencil(intervals, node).apply(piece) - half; };
  const auto inner = double(&*crossing - piece.data());
  boost::uintmax_t iterations = 50;
  const auto [lower, upper] = boost::math::tools::toms748_solve(
      excess, inner, inner + 1, *crossing - half, *std::next(crossing) - half,
      boost::math::tools::eps_tolerance<double>(), iterations);
  const double fraction = (lower + upper) / 2 / intervals;
  return on_cap ? family.radial().position(fraction)
                : scheme.cell().R + family.axial().position(fraction);
}

Profiles measure_profiles(const Discretisation& scheme, const State& x, double excess,
                          const Communicator& processes) {
  const Cell& cell = scheme.cell();
  Profiles profiles =
      profiles_on(scheme.mesh().z.nodes, scheme.mesh().s.nodes,
                  cell.network->is_declared ? cell.species.size() : 0, halves(cell));
  if (processes.part().count > 1) profiles.first_row = scheme.layout().rows().begin;
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    for (int half = 0; half < halves(cell); ++half)
      measure_field(profiles, scheme, x, n, half, excess, processes);
  }
  add_up_states(profiles, cell.proteins[cell.observed].counts);
  return profiles;
}

}  // namespace filapol
