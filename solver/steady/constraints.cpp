#include "solver/steady/constraints.h"

#include <algorithm>
#include <numeric>

#include <Eigen/LU>

#include "model/reachability.h"
#include "solver/dynamics/dynamics.h"
#include "solver/scheme/states.h"

namespace filapol {
namespace {

Index fullest_volume_of(int species, const State& x, const Discretisation& scheme) {
  std::pair<double, Index> fullest{-INFINITY, 0};
  scheme.for_each_volume([&](int n, Index i, double size) {
    if (n == species) fullest = std::max(fullest, {size * x.values[i], i});
  });
  return fullest.second;
}

/// The fullest of the occupied species, as many as have independent compositions.
std::vector<int> species_to_pin(const Discretisation& scheme, const State& x,
                                const std::vector<bool>& occupied) {
  const Cell& cell = scheme.cell();
  const std::vector<double> amounts = amounts_in(x, scheme);
  std::vector<int> species(amounts.size());
  std::iota(species.begin(), species.end(), 0);
  std::erase_if(species, [&](int n) { return !occupied[n]; });
  std::ranges::stable_sort(species, std::greater{},
                           [&](int n) { return amounts[n] / cell.most_of(n); });
  ReactionBasis compositions(cell.proteins.size());
  std::vector<int> chosen;
  for (const int n : species) {
    std::vector<Change> composition;
    for (const Protein& protein : cell.proteins)
      composition.push_back({int(composition.size()), protein.counts[n]});
    if (compositions.add(n, std::move(composition))) chosen.push_back(n);
  }
  return chosen;
}

}  // namespace

Constraints::Constraints(const Discretisation& scheme, const State& near) {
  const Cell& cell = scheme.cell();
  if (is_first_order(cell)) {
    proteins_ = {0};
    weigh(scheme);
    return;
  }
  const std::vector<bool> occupied = occupied_species(cell);
  const std::vector<int> pinned = species_to_pin(scheme, near, occupied);
  // Proteins that are all in one complex need only one constraint.
  ReactionBasis independent(pinned.size());
  for (int protein = 0; protein < std::ssize(cell.proteins); ++protein) {
    std::vector<Change> counts;
    counts.reserve(pinned.size());
    for (const int n : pinned)
      counts.push_back({int(counts.size()), cell.proteins[protein].counts[n]});
    if (independent.add(protein, std::move(counts))) proteins_.push_back(protein);
  }
  for (const int n : pinned) pins_.push_back(fullest_volume_of(n, near, scheme));
  for (int n = 0; n < std::ssize(occupied); ++n) {
    if (!occupied[n]) pins_.push_back(scheme.layout().at(n, 0, 0));
  }
  weigh(scheme);
}

void Constraints::weigh(const Discretisation& scheme) {
  counts_.resize(size(), scheme.layout().unknowns());
  weights_.resizeLike(counts_);
  amounts_.resize(size());
  for (int k = 0; k < size(); ++k) {
    const Protein& protein = scheme.cell().proteins[proteins_[k]];
    amounts_[k] = halves(scheme.cell()) * protein.amount;
    scheme.for_each_volume([&](int species, Index i, double volume) {
      counts_(k, i) = protein.counts[species];
      weights_(k, i) = protein.counts[species] * volume * scheme.scale(species);
    });
  }
}

Constraints Constraints::for_nearby(const Discretisation& scheme) const {
  Constraints nearby = *this;
  nearby.weigh(scheme);
  return nearby;
}

GhostedVector Constraints::bordered(GhostedVector r, const GhostedVector& x,
                                    const LinearSolver& solver, bool with_amounts) const {
  const auto unknowns = Index(weights_.cols());
  r.end_at(unknowns + size());
  for (int k = 0; k < size(); ++k) {
    r[unknowns + k] =
        weights_.row(k).dot(as_vector(x).head(unknowns)) - (with_amounts ? amounts_[k] : 0);
    if (!x.range().contains(unknowns + k)) continue;
    const GhostedVector pin = solver.pin(k);
    for (const Index i : pin.indices()) r[i] += x[unknowns + k] * pin[i];
  }
  return r;
}

GhostedVector Constraints::solve(const GhostedVector& right_side, LinearSolver& solver) const {
  const auto unknowns = weights_.cols();
  Eigen::MatrixXd pins(unknowns, size());
  Eigen::MatrixXd null_vectors(unknowns, size());
  for (int k = 0; k < size(); ++k) {
    pins.col(k) = as_vector(solver.pin(k));
    null_vectors.col(k) = as_vector(solver.null_vector(k));
  }
  const auto r = as_vector(right_side);
  const Eigen::VectorXd pinned = as_vector(solver.solve(right_side));
  // The proteins' amounts may differ by many decades.
  const Eigen::MatrixXd effects = amounts_.cwiseInverse().asDiagonal() * weights_ * null_vectors;
  const Eigen::VectorXd lacking = (r.tail(size()) - weights_ * pinned).cwiseQuotient(amounts_);
  Eigen::VectorXd step(r.size());
  step << pinned + null_vectors * effects.partialPivLu().solve(lacking),
      (counts_ * pins).partialPivLu().solve(counts_ * r.head(unknowns));
  return as_state(step).values;
}

}  // namespace filapol
