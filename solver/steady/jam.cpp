#include "solver/steady/jam.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/scheme/measure.h"
#include "solver/scheme/states.h"
#include "solver/steady/newton.h"

namespace filapol {
namespace {

/// A cell with exclusion has one species on its filament.
int carried_species(const Cell& cell) { return cell.species_in(Compartment::filament).front(); }

/// The guess is interpolated linearly, which keeps the occupancy within its bounds.
State state_from(const Profiles* guess, const Discretisation& scheme) {
  if (guess == nullptr) {
    State x = spread_over_first_species(scheme);
    for (const Index i : scheme.layout().owned().indices())
      x.values[i] /= bulk_volume(scheme.cell());
    return x;
  }
  const auto lines = [](const std::vector<double>& from, const Axis& to) {
    std::vector<Stencil> all;
    for (const double node : to.nodes) all.emplace_back(from, node, 2);
    return all;
  };
  return interpolate(*guess, scheme, lines(guess->z, scheme.mesh().z),
                     lines(guess->s, scheme.mesh().s));
}

Profiles profiles_of(const Jam& jam) {
  return measure_profiles(jam.scheme, jam.balance.state, 1, Communicator::self());
}

class JamFinder {
 public:
  JamFinder(const Cell& cell, const MeshForShock& mesh_for, bool by_sparse_lu)
      : cell_(cell), mesh_for_(mesh_for), by_sparse_lu_(by_sparse_lu) {}

  /// `widening` is the factor on the filament's D.
  [[nodiscard]] std::optional<Jam> attempt(double widening, const Profiles* guess) const {
    Cell cell = cell_;
    cell.species[carried_species(cell)].D *= widening;
    const double near_enough = (widening == 1 ? 0.01 : 0.5) * shock_width(cell);
    std::optional<Jam> jam;
    Profiles found;
    double shock = guess != nullptr ? find_shock(cell, *guess) : cell.L / 2;
    for (int round = 0; round < 12; ++round) {
      Discretisation scheme(cell, mesh_for_(cell, shock));
      const LinearMethod method =
          by_sparse_lu_ ? LinearMethod::sparse_lu : direct_method(cell, scheme.mesh().size());
      auto balance = find_crowded_balance(scheme, state_from(round == 0 ? guess : &found, scheme),
                                          method, widening == 1 ? 1e-13 : 1e-3);
      if (!balance) break;
      jam = Jam{std::move(scheme), std::move(*balance), shock};
      found = profiles_of(*jam);
      shock = find_shock(cell, found);
      jam->settled = std::abs(shock - jam->shock) < near_enough;
      if (jam->settled) break;
    }
    return jam;
  }

  [[nodiscard]] std::optional<Jam> by_continuation() const {
    double widening = std::max(1.0, cell_.L / shock_width(cell_) / 2);
    std::optional<Jam> jam = attempt(widening, nullptr);
    for (int n = 0; !jam && n < 4; ++n) jam = attempt(widening *= 100, nullptr);
    for (double factor = 3; jam && widening > 1;) {
      const Profiles guess = profiles_of(*jam);
      const double next = std::max(1.0, widening / factor);
      if (std::optional<Jam> sharper = attempt(next, &guess)) {
        jam = std::move(sharper);
        widening = next;
        factor = std::min(4.0, factor * std::sqrt(factor));
      } else if (factor = std::sqrt(widening / next); factor < 1.01) {
        return std::nullopt;
      }
    }
    return jam;
  }

 private:
  const Cell& cell_;
  const MeshForShock& mesh_for_;
  bool by_sparse_lu_;
};

}  // namespace

double find_shock(const Cell& cell, const Profiles& profiles) {
  const std::vector<double>& z = profiles.z;
  const double drift = cell.species[carried_species(cell)].v;
  const auto excess = [&](std::size_t i) {
    return occupancy_per_density(cell) * profiles.filament.density[i] - 0.5;
  };
  const bool jammed_throughout = excess(z.size() / 2) > 0;
  double shock = (drift > 0) == jammed_throughout ? cell.L : 0;
  double steepest = 0;
  for (std::size_t i = 0; i + 1 < z.size(); ++i) {
    const double fall = excess(i) - excess(i + 1);
    const double steepness = drift * fall / (z[i + 1] - z[i]);
    if (excess(i) * excess(i + 1) > 0 || steepness <= steepest) continue;
    steepest = steepness;
    shock = std::lerp(z[i], z[i + 1], excess(i) / fall);
  }
  return shock;
}

Jam find_jam(const Cell& cell, const MeshForShock& mesh_for, const Profiles* guess) {
  // Sparse LU is the fallback, since the separable solver loses exponential tails to rounding.
  const std::array finders{JamFinder(cell, mesh_for, false), JamFinder(cell, mesh_for, true)};
  std::optional<Jam> best;
  for (const bool from_guess : {true, false}) {
    for (const JamFinder& finder : finders) {
      if (from_guess && guess == nullptr) continue;
      std::optional<Jam> jam = from_guess ? finder.attempt(1, guess) : finder.by_continuation();
      if (jam && jam->settled) return std::move(*jam);
      if (!best) best = std::move(jam);
    }
  }
  if (best) return std::move(*best);
  throw NotConverged(
      "Newton's method finds no steady state with exclusion. If you chose the mesh, take a finer "
      "one; if you passed PETSc options, try without them.");
}

}  // namespace filapol
