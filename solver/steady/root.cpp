#include "solver/steady/root.h"

#include <algorithm>
#include <cmath>

#include "solver/linear/separable_bulk.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/states.h"
#include "solver/steady/newton.h"

namespace filapol {
namespace {

/// A guess is interpolated linearly, which keeps the occupancy within its bounds.
State state_from(const Profiles* guess, const Discretisation& scheme) {
  return guess != nullptr ? interpolate_linearly(*guess, scheme) : starting_state(scheme);
}

Profiles profiles_of(const Root& root) {
  return measure_profiles(*root.scheme, root.balance.state, 1, Communicator::self());
}

/// Whether a root differs from its guess by no more than a finer mesh would explain. The filament's
/// layers are too thin to tell that by.
bool is_same_state(const Root& root, const Profiles& guess) {
  const Discretisation& scheme = *root.scheme;
  State difference = state_from(&guess, scheme);
  const std::vector<double> before = amounts_in(difference, scheme);
  const std::vector<double> after = amounts_in(root.balance.state, scheme);
  for (const Index i : difference.values.indices())
    difference.values[i] = std::abs(difference.values[i] - root.balance.state.values[i]);
  const std::vector<double> moved = amounts_in(difference, scheme);
  for (int n = 0; n < std::ssize(moved); ++n) {
    const double allowed = scheme.cell().species[n].in == Compartment::filament ? 0.6 : 0.3;
    if (moved[n] > allowed * std::max(before[n], after[n]) + 1e-6 * scheme.cell().most_of(n))
      return false;
  }
  return true;
}

class RootFinder {
 public:
  RootFinder(const Cell& cell, const MeshForShock& mesh_for, bool by_sparse_lu)
      : cell_(cell), mesh_for_(mesh_for), by_sparse_lu_(by_sparse_lu) {}

  /// `widening` is the factor on the crowded species' D.
  [[nodiscard]] std::optional<Root> attempt(double widening, const Profiles* guess) const {
    Cell cell = cell_;
    cell.species[cell.crowded].D *= widening;
    std::optional<Root> root;
    Profiles found;
    std::vector shocks(has_exclusion(cell) ? halves(cell) : 0, cell.L / 2);
    if (guess != nullptr) shocks = find_shocks(cell, *guess);
    for (int round = 0; round < 12; ++round) {
      Mesh mesh = mesh_for_(cell, shocks);
      if (root && mesh.z.nodes == root->scheme->mesh().z.nodes) {  // as one that is fixed always is
        root->is_centred = true;
        root->shocks = shocks;
        break;
      }
      auto scheme = std::make_unique<const Discretisation>(cell, std::move(mesh));
      std::optional<Balance> balance =
          find_root(*scheme, state_from(round == 0 ? guess : &found, *scheme),
                    by_sparse_lu_ ? LinearMethod::sparse_lu : direct_method(*scheme),
                    widening == 1 ? NewtonGoal{} : NewtonGoal{1e-3});
      if (!balance) break;
      root = Root{std::move(scheme), std::move(*balance), shocks};
      if (shocks.empty()) break;
      found = profiles_of(*root);
      shocks = find_shocks(cell, found);
      root->is_centred = shocks_apart(cell, shocks, root->shocks) < (widening == 1 ? 0.01 : 0.5);
      if (root->is_centred) break;
    }
    return root;
  }

  [[nodiscard]] std::optional<Root> by_continuation(const Profiles* first_guess) const {
    double widening = std::max(1.0, cell_.L / shock_width(cell_) / 2);
    std::optional<Root> root = attempt(widening, first_guess);
    for (int n = 0; !root && n < 4; ++n) root = attempt(widening *= 100, first_guess);
    for (double factor = 3; root && widening > 1;) {
      const Profiles guess = profiles_of(*root);
      const double next = std::max(1.0, widening / factor);
      if (std::optional<Root> sharper = attempt(next, &guess)) {
        root = std::move(sharper);
        widening = next;
        factor = std::min(4.0, factor * std::sqrt(factor));
      } else if (factor = std::sqrt(widening / next); factor < 1.01) {
        return std::nullopt;
      }
    }
    return root;
  }

 private:
  const Cell& cell_;
  const MeshForShock& mesh_for_;
  bool by_sparse_lu_;
};

double find_shock(const Cell& cell, const std::vector<double>& z, const std::vector<double>& f) {
  const double drift = cell.species[cell.crowded].v;
  const auto excess = [&](std::size_t i) { return occupancy_per_density(cell) * f[i] - 0.5; };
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

}  // namespace

std::vector<double> find_shocks(const Cell& cell, const Profiles& profiles) {
  std::vector<double> shocks(has_exclusion(cell) ? halves(cell) : 0);
  for (int half = 0; half < std::ssize(shocks); ++half)
    shocks[half] =
        find_shock(cell, profiles.z, profiles.of_state(cell.crowded, half).filament.density);
  return shocks;
}

double shocks_apart(const Cell& cell, const std::vector<double>& a, const std::vector<double>& b) {
  double distance = 0;
  for (std::size_t n = 0; n < a.size(); ++n)
    distance = std::max(distance, std::abs(a[n] - b[n]) / shock_width(cell));
  return distance;
}

Root find_root_near(const Profiles* guess, const Cell& cell, const MeshForShock& mesh_for) {
  const bool is_unique = is_first_order(cell);
  std::optional<Root> best;
  for (const bool from_guess : {true, false}) {
    // Sparse LU is the fallback, since the separable solver loses exponential tails to rounding.
    for (const bool by_sparse_lu : {false, true}) {
      if (from_guess ? guess == nullptr : !has_exclusion(cell)) continue;
      if (!by_sparse_lu && !has_separable_bulk(cell)) continue;
      const RootFinder finder(cell, mesh_for, by_sparse_lu);
      std::optional<Root> root = from_guess ? finder.attempt(1, guess)
                                            : finder.by_continuation(is_unique ? nullptr : guess);
      if (!root || !(is_unique || is_same_state(*root, *guess))) continue;
      if (root->is_centred) return std::move(*root);
      if (!best) best = std::move(root);
    }
  }
  if (best) return std::move(*best);
  throw NotConverged(
      is_unique
          ? "Newton's method finds no steady state with exclusion. If you chose the mesh, take a "
            "finer one; if you passed PETSc options, try without them."
          : "the steady state that this cell's start leads to on one mesh is not found again on "
            "another. The cell probably lies at a threshold where that state appears or vanishes, "
            "so try slightly other parameters. If you chose the mesh, take a finer one.");
}

}  // namespace filapol
