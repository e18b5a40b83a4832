#pragma once

#include <vector>

#include <Eigen/Core>

#include "solver/linear/linear_solver.h"

// In a nonlinear steady state, the amounts W x of the proteins are not free, but given as N. That
// makes the singular Jacobian part of a regular bordered system,
//
//     ⎡ J   E ⎤ ⎡ Δx ⎤   ⎡ R(x) + E λ ⎤
//     ⎣ W   0 ⎦ ⎣ Δλ ⎦ = ⎣  W x − N   ⎦,      x ← x − Δx,
//
// where the columns of E are the linear solver's pins. Since R conserves each protein and E does
// not, λ stays zero. A bordered vector has an entry for each constraint after its unknowns.

namespace filapol {

/// On one mesh and one process.
class Constraints {
 public:
  /// It constrains enough proteins to fix all, and pins species that are full in the state `near`.
  Constraints(const Discretisation& scheme, const State& near);

  /// How many there are.
  [[nodiscard]] int size() const { return int(proteins_.size()); }

  /// For the LinearSolver. After those of the constraints come pins that keep the equations of
  /// empty species regular.
  [[nodiscard]] const std::vector<Index>& pins() const { return pins_; }

  /// The right side above, for the amounts of this scheme's cell, or else for N = 0. `r` stands for
  /// R(x), and λ is 0 unless `x` is bordered.
  [[nodiscard]] GhostedVector bordered(GhostedVector r, const GhostedVector& x,
                                       const LinearSolver& solver, bool with_amounts) const;

  /// By block elimination: one solve with the pinned Jacobian, and a sum of its null vectors.
  [[nodiscard]] GhostedVector solve(const GhostedVector& right_side, LinearSolver& solver) const;

  /// The same constraints and pins, for a scheme that has slightly other parameters.
  [[nodiscard]] Constraints for_nearby(const Discretisation& scheme) const;

 private:
  void weigh(const Discretisation& scheme);

  std::vector<int> proteins_;
  std::vector<Index> pins_;
  Eigen::MatrixXd counts_;   ///< by protein and unknown, as in Protein::counts
  Eigen::MatrixXd weights_;  ///< W
  Eigen::VectorXd amounts_;  ///< N
};

}  // namespace filapol
