#include "solver/transient/start.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "mesh/resample.h"
#include "model/admissibility.h"
#include "model/errors.h"
#include "model/labels.h"
#include "model/reachability.h"
#include "solver/scheme/discretisation.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/states.h"
#include "solver/steady/root.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

/// Stencils from one set of nodes to another, in a coordinate in which the densities are smooth.
template <class Coordinate>
std::vector<Stencil> stencils_between(std::vector<double> from, const std::vector<double>& to,
                                      const Coordinate& coordinate) {
  std::ranges::transform(from, from.begin(), coordinate);
  std::vector<Stencil> all;
  all.reserve(to.size());
  for (const double x : to) all.emplace_back(from, coordinate(x));
  return all;
}

void require_same_cell(const Cell& cell, const Result& stored) {
  if (stored.profiles.binned) {
    throw InputError(
        "a histogram is too coarse to start from. Give --initial a result of solve, exact or "
        "evolve.");
  }
  if (stored.cell.shape != cell.shape) {
    throw InputError(fmt::format(
        "the stored result is a {0}, and the case a {1}. The cell must stay the same: pass --set "
        "shape={0}.",
        name_of(stored.cell.shape), name_of(cell.shape)));
  }
  if (is_whole_rod(stored.cell) && !is_whole_rod(cell)) {
    throw InputError(
        "the stored result is a whole rod, whose poles may differ, and the case is mirrored. Pass "
        "--set mirror=false.");
  }
  const auto is_alike = [](const Network::State& a, const Network::State& b) {
    return a.name == b.name && a.in == b.in && a.of == b.of;
  };
  if (stored.cell.paper.has_value() != cell.paper.has_value() ||
      !std::ranges::equal(stored.cell.network->states, cell.network->states, is_alike)) {
    throw InputError(
        "the stored result has other states than the case. Rates and reactions may differ, but the "
        "states must be the same, in the same order.");
  }
  for (std::size_t n = 0; n < cell.network->proteins.size(); ++n) {
    if (stored.cell.proteins[n].amount > 0 || cell.proteins[n].amount == 0) continue;
    throw InputError(fmt::format(
        "the stored result has no {}, so it does not say where that begins. Start from one with at "
        "least a trace of it.",
        cell.network->proteins[n].name));
  }
  for (const int slot : {Network::r, Network::R, Network::L}) {
    const double before = stored.cell.values[slot];
    if (std::abs(before - cell.values[slot]) <= 1e-12 * before) continue;
    throw InputError(fmt::format(
        "the stored result has {0} = {1} um, and the case has {2} um. Rates may differ, but the "
        "cell must stay the same: pass --set {0}={1}.",
        cell.network->keys[slot].name, before, cell.values[slot]));
  }
}

double highest_occupancy(const Cell& cell, const Result& stored) {
  const auto peak = [&](int half) {
    return peak_of(stored.profiles.of_state(cell.crowded, half).filament);
  };
  return occupancy_per_density(cell) * cell.most_of(cell.crowded) /
         stored.cell.most_of(cell.crowded) * std::max(peak(0), peak(1));
}

void require_room(const Cell& cell, const Start& start) {
  if (!(highest_occupancy(cell, start.stored) >= 1.001)) return;
  throw InputError(
      fmt::format("the stored result would fill the filament to {:.3g} times its capacity. Start "
                  "from one that was computed with this exclusion.",
                  highest_occupancy(cell, start.stored)));
}

/// A jam grows from the end that the motors run to. Protein that is on the filament from the start
/// can jam anywhere.
std::pair<double, double> swept_by_shock(const Cell& cell, const Start& start,
                                         const std::optional<Profiles>& steady) {
  const bool starts_crowded =
      start.is_stored() ? highest_occupancy(cell, start.stored) > 0.25
                        : std::ranges::count(cell.start, cell.crowded, &Deposit::species) > 0;
  if (starts_crowded || !steady) return {0, cell.L};
  const auto [first, last] = std::ranges::minmax(find_shocks(cell, *steady));
  return cell.species[cell.crowded].v > 0 ? std::pair{0.0, last} : std::pair{first, cell.L};
}

void require_bleachable(const Cell& cell, const Start& start) {
  const Network& network = *cell.network;
  if (!cell.has(Compartment::membrane))
    throw InputError(
        "a bleach hides protein on the membrane, where this network has no state. Leave it out.");
  if (!network.has(Compartment::membrane, cell.observed))
    throw InputError(
        fmt::format("a bleach hides protein on the membrane, where {} has no state. Choose another "
                    "with --protein.",
                    network.proteins[cell.observed].name));
  if (!reaches_membrane(cell, start.bleach.value())) {
    throw InputError(fmt::format(
        "a radius of {} um bleaches no membrane. Make it larger than the filament's, r = {} um.",
        *start.bleach, cell.r));
  }
  const auto is_on_membrane = [&](const Deposit& deposit) {
    return cell.species[deposit.species].in == Compartment::membrane;
  };
  if ((start.kind == Start::Kind::bulk && std::ranges::none_of(cell.start, is_on_membrane)) ||
      (start.kind == Start::Kind::steady && !is_occupied(cell, Compartment::membrane))) {
    throw InputError(
        "the membrane starts empty, so there is nothing to bleach. Start from a state with protein "
        "on it, such as --initial steady.");
  }
  if (start.kind != Start::Kind::steady && (has_exclusion(cell) || cell.counts_molecules))
    throw InputError(
        fmt::format("with {}, only the steady state can be bleached. Pass --initial steady.",
                    has_exclusion(cell) ? "exclusion" : "[proteins]"));
  if (const std::optional<std::string> fault = why_labels_are_unclear(cell))
    throw InputError(*fault);
}

/// Its distance from the nearer pole, unless it lies at a corner or an end of a half.
std::optional<double> edge_of_bleach(const Cell& cell, double reach) {
  const double edge = is_whole_rod(cell) ? std::min(reach, last_x(cell) - reach) : reach;
  const auto is_at = [&](double x) { return std::abs(edge / x - 1) < 1e-9; };
  if (edge <= cell.r || edge >= membrane_end(cell) || is_at(cell.R) || is_at(membrane_end(cell)))
    return std::nullopt;
  return edge;
}

}  // namespace

void require_possible(const Cell& cell, const Start& start) {
  require_admissible(cell);
  if (start.is_stored()) require_same_cell(cell, start.stored);
  if (start.half && !start.bleach)
    throw InputError("--half halves a bleach. Give its reach too, as in --bleach 2um --half.");
  if (start.bleach) require_bleachable(cell, start);
  if (has_exclusion(cell) && start.is_stored()) require_room(cell, start);
}

double Start::hits(const Geometry& cell, double x) const {
  const double reach = bleach.value();
  if (std::abs(x - reach) >= 1e-9 * reach) return x < reach ? 1 : 0;
  return reach < (1 - 1e-9) * last_x(cell) ? 0.5 : 1;
}

Settling forecast(const Cell& cell, const Start& start) {
  require_possible(cell, start);
  if (is_linear(cell)) return {};
  if (!is_first_order(cell) && start.kind != Start::Kind::steady)
    return settle(cell, start.is_stored() ? &start.stored.profiles : nullptr);
  const SteadyState steady(cell, 1e-3, Communicator::self());
  return {.steady = steady.with_rough_profiles().profiles,
          .pattern = steady.ladder().family().counts().pattern};
}

Settling forecast(const Ladder& steady) {
  return {.steady = steady.levels().back().profiles, .pattern = steady.family().counts().pattern};
}

MeshNeeds needs_of(const Cell& cell, const Start& start, double first_time,
                   const Settling& forecast) {
  MeshNeeds needs{.first_time = first_time,
                  .from_start = start.kind == Start::Kind::bulk,
                  .pattern = forecast.pattern_from(first_time)};
  if (start.is_stored() && !is_first_order(start.stored.cell))
    needs.pattern.include(pattern_of(start.stored.cell, start.stored.profiles));
  if (start.is_stored()) needs.earlier = start.stored.cell;
  if (needs.earlier) needs.earlier_shocks = find_shocks(*needs.earlier, start.stored.profiles);
  if (start.bleach) needs.edge = edge_of_bleach(cell, *start.bleach);
  needs.has_angle = start.half;
  needs.uneven_poles = start.bleach && is_rod(cell);
  if (has_exclusion(cell) && start.kind == Start::Kind::steady)
    needs.shocks = find_shocks(cell, forecast.steady_state());
  else if (has_exclusion(cell))
    needs.swept = swept_by_shock(cell, start, forecast.steady);
  return needs;
}

State steady_state_of(const Discretisation& scheme, const std::optional<Profiles>& guess) {
  if (scheme.is_linear()) return without_offset(find_balance(scheme, Communicator::self()).state);
  const auto same_mesh = [&](const Cell& /*cell*/, const std::vector<double>& /*shocks*/) {
    return scheme.mesh();
  };
  return find_root_near(&guess.value(), scheme.cell(), same_mesh).balance.state;
}

State unbleached_state(const Start& start, const MeshFamily& family, const Discretisation& scheme,
                       const std::optional<State>& steady) {
  if (start.kind == Start::Kind::steady) return steady.value();
  if (start.kind == Start::Kind::bulk) return starting_state(scheme);
  Profiles stored = start.stored.profiles;
  if (start.kind == Start::Kind::stored_steady) {
    const Discretisation earlier(start.stored.cell, scheme.mesh());
    stored = measure_profiles(earlier, steady_state_of(earlier, stored), 1, Communicator::self());
  }
  return interpolate(stored, scheme,
                     stencils_between(stored.z, scheme.mesh().z.nodes,
                                      [&](double z) { return family.axial().fraction(z); }),
                     stencils_between(stored.s, scheme.mesh().s.nodes,
                                      [&](double s) { return family.radial().fraction(s); }));
}

}  // namespace filapol
