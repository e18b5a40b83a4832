#include "solver/stability/corrector.h"

#include <algorithm>
#include <cmath>

#include "solver/dynamics/dynamics.h"
#include "solver/scheme/states.h"
#include "solver/steady/ladder.h"
#include "solver/steady/root.h"

namespace filapol {
namespace {

/// The equations for one cell of the path. Its scales differ from those of the next, so states pass
/// between the two as densities.
class OnPath {
 public:
  OnPath(const Cell& cell, const Mesh& mesh, const Cell& meshed_for)
      : scheme(cell, stretched(mesh, meshed_for, cell)), scales_(scheme.layout().unknowns()) {
    scheme.for_each_volume([&](int n, Index i, double /*size*/) { scales_[i] = scheme.scale(n); });
  }

  [[nodiscard]] State state_of(const Eigen::VectorXd& densities) const {
    return as_state(densities.cwiseQuotient(scales_));
  }
  /// The entries that border a state are left out.
  [[nodiscard]] Eigen::VectorXd densities_of(const GhostedVector& x) const {
    return as_vector(x).head(scales_.size()).cwiseProduct(scales_);
  }

  /// They are linear in both arguments.
  [[nodiscard]] Eigen::VectorXd coordinates(const Eigen::VectorXd& densities, double q) const {
    const Layout& layout = scheme.layout();
    const State x = state_of(densities);
    Eigen::VectorXd all(count_coordinates(scheme.cell()));
    auto next = all.begin();
    for (int half = 0; const int pole : layout.pole_rows()) {
      for (int n = 0; n < std::ssize(scheme.cell().species); ++n)
        *next++ = amount_in_half(scheme, x, n, half);
      for (const int n : layout.on_membrane()) {
        for (const int k : {0, scheme.membrane().intervals()})
          *next++ = densities[layout.membrane(n, k, pole)];
      }
      for (const int n : layout.on_filament()) {
        for (const int i : {0, layout.axial_nodes() - 1})
          *next++ = densities[layout.at(n, pole + i, 0)];
      }
      ++half;
    }
    *next = q;
    return all;
  }

  Discretisation scheme;

 private:
  Eigen::VectorXd scales_;
};

/// With F for the bordered residual of constraints.h and c for the coordinates, it solves
/// F(x, q) = 0 and normal · c(x, q) = offset. Each step eliminates q, and so needs only two solves
/// with the factors of an ordinary Newton step. The derivatives in q are differences.
class Corrector {
 public:
  Corrector(const CellPath& path, const Cell& meshed_for, Mesh mesh, const Plane& plane)
      : path_(path), meshed_for_(meshed_for), mesh_(std::move(mesh)), plane_(plane) {}

  std::optional<BranchState> run(const BranchGuess& guess, const MeshFamily& family) {
    constexpr int most_steps = 9;
    q_ = guess.position;
    const OnPath first = at(q_);
    densities_ = first.densities_of(interpolate_linearly(guess.profiles, first.scheme).values);
    double earlier = INFINITY;
    for (int count = 0; count < most_steps; ++count) {
      const OnPath here = at(q_);
      Step step = newton_step(here);
      if (step.size < 1e-10 || (step.size < 1e-7 && step.size > earlier / 2))
        return measure(here, std::move(step), family);
      if (!(step.size < (count < 2 ? 1 : earlier))) return std::nullopt;
      earlier = step.size;
      densities_ += step.of_densities;
      q_ += step.of_position;
    }
    return std::nullopt;
  }

 private:
  struct Step {
    Eigen::VectorXd of_densities;
    double of_position{};
    double size{};  ///< relative to the peak of each species
    Eigen::VectorXd density_slopes, slopes;
    std::unique_ptr<LinearSolver> solver;
  };

  [[nodiscard]] OnPath at(double q) const { return {path_(q), mesh_, meshed_for_}; }

  [[nodiscard]] Step newton_step(const OnPath& here) const {
    const State x = here.state_of(densities_);
    const Constraints constraints(here.scheme, x);
    Step step{.solver = std::make_unique<LinearSolver>(LinearMethod::sparse_lu, here.scheme,
                                                       Communicator::self(), constraints.pins())};
    LinearSolver& solver = *step.solver;
    solver.factorise(jacobian_at(here.scheme, x), 0);
    const auto correction_for = [&](const OnPath& cell) -> Eigen::VectorXd {
      const State y = cell.state_of(densities_);
      const GhostedVector r = constraints.for_nearby(cell.scheme)
                                  .bordered(residual(cell.scheme, y), y.values, solver, true);
      return -here.densities_of(constraints.solve(r, solver));
    };
    const double nudge = q_ < 0.5 ? 1e-6 : -1e-6;  // the path may end at what is admissible
    const OnPath beside = at(q_ + nudge);
    const Eigen::VectorXd correction = correction_for(here);
    step.density_slopes = (correction_for(beside) - correction) / nudge;
    step.slopes = here.coordinates(step.density_slopes, 1) +
                  (beside.coordinates(densities_, 0) - here.coordinates(densities_, 0)) / nudge;
    step.of_position =
        (plane_.offset - plane_.normal.dot(here.coordinates(densities_ + correction, q_))) /
        plane_.normal.dot(step.slopes);
    step.of_densities = correction + step.of_position * step.density_slopes;
    step.size = std::max(relative_size(here.scheme, step.of_densities), std::abs(step.of_position));
    return step;
  }

  [[nodiscard]] double relative_size(const Discretisation& scheme,
                                     const Eigen::VectorXd& change) const {
    std::vector<double> peaks = scheme.cell().typical;
    for (double& peak : peaks) peak = peak > 0 ? 1e-6 * peak : 1;
    scheme.for_each_volume(
        [&](int n, Index i, double /*size*/) { peaks[n] = std::max(peaks[n], densities_[i]); });
    double largest = change.allFinite() ? 0 : INFINITY;
    scheme.for_each_volume([&](int n, Index i, double /*size*/) {
      largest = std::max(largest, std::abs(change[i]) / peaks[n]);
    });
    return largest;
  }

  [[nodiscard]] std::optional<BranchState> measure(const OnPath& here, Step step,
                                                   const MeshFamily& family) const {
    const Discretisation& scheme = here.scheme;
    const Balance balance{here.state_of(densities_), std::max(step.size, 1e-15),
                          std::move(step.solver)};
    const std::vector<double> amounts = amounts_in(balance.state, scheme);
    for (int n = 0; n < std::ssize(amounts); ++n) {
      if (amounts[n] < -1e-9 * scheme.cell().most_of(n)) return std::nullopt;
    }
    return BranchState{
        scheme.cell(), measure_level(scheme, balance, family, Communicator::self()),
        here.coordinates(densities_, q_), std::move(step.slopes),
        measure_profiles(scheme, here.state_of(step.density_slopes), 1, Communicator::self())};
  }

  const CellPath& path_;
  const Cell& meshed_for_;
  Mesh mesh_;
  const Plane& plane_;
  Eigen::VectorXd densities_;
  double q_{};
};

}  // namespace

Eigen::Index count_coordinates(const Cell& cell) {
  const auto on_walls = std::ssize(cell.species) - std::ssize(cell.species_in(Compartment::bulk));
  return halves(cell) * (std::ssize(cell.species) + 2 * on_walls) + 1;
}

BranchGuess predict(const BranchState& from, const Plane& plane) {
  const double change =
      (plane.offset - plane.normal.dot(from.coordinates)) / plane.normal.dot(from.slopes);
  BranchGuess guess{from.level.profiles, from.position() + change};
  add_multiple(guess.profiles, change, from.density_slopes);
  if (plane.normal.head(plane.normal.size() - 1).isZero(0)) guess.position = plane.offset;
  return guess;
}

BranchMeshes::BranchMeshes(const CellPath& path, const BranchGuess& guess)
    : cell(path(guess.position)),
      family(cell,
             {.pattern = is_first_order(cell) ? Pattern{} : pattern_of(cell, guess.profiles)}) {}

std::optional<BranchState> correct(const CellPath& path, const BranchMeshes& meshes,
                                   std::size_t level, const BranchGuess& guess,
                                   const Plane& plane) {
  constexpr int most_rounds = 8;  // of centring the mesh on the shocks of a jam
  std::optional<BranchState> found;
  std::vector<double> shocks = find_shocks(meshes.cell, guess.profiles);
  for (int round = 0; round < most_rounds; ++round) {
    const MeshFamily family = meshes.family.centred_on(shocks, meshes.cell);
    Corrector corrector(path, meshes.cell, family.mesh(Ladder::size_of(meshes.family, level)),
                        plane);
    const BranchGuess latest =
        found ? BranchGuess{found->level.profiles, found->position()} : guess;
    if (why_unsolvable([&] { found = corrector.run(latest, family); }) || !found) break;
    found->level.shocks = std::exchange(shocks, find_shocks(found->cell, found->level.profiles));
    if (shocks.size() != found->level.shocks.size()) break;
    if (shocks_apart(found->cell, shocks, found->level.shocks) < 0.01) return found;
  }
  return std::nullopt;
}

}  // namespace filapol
