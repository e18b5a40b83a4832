#pragma once

#include <functional>

#include <Eigen/Core>

namespace filapol {

/// The values of several functions at one point, and their Jacobian, with a row for each.
struct Jet {
  Eigen::VectorXd values;
  Eigen::MatrixXd jacobian;

  [[nodiscard]] bool is_finite() const { return values.allFinite() && jacobian.allFinite(); }
};

/// Minimise the first function within the bounds, where none of the others is positive. The
/// variables are scaled such that a step of 1 is a large one.
struct NonlinearProgram {
  /// The optimiser backs away from a point at which they are not finite.
  std::function<Jet(const Eigen::VectorXd&)> functions;
  Eigen::VectorXd lower, upper;
  Eigen::VectorXd slack;  ///< by how much each constraint may be broken
};

/// Sequential quadratic programming (Kraft 1994, ACM Trans. Math. Softw. 20, 262), by NLopt's
/// SLSQP, until a step gains less than `tolerance`. Returns the best feasible point that it has
/// seen.
Eigen::VectorXd minimise(const NonlinearProgram& program, Eigen::VectorXd start, double tolerance);

/// The λ for which ∇f + Σ λ ∇g is nearest to zero in the free variables. Constraints that are not
/// active, or whose λ would be negative, get 0.
Eigen::VectorXd lagrange_multipliers(const Jet& at, std::vector<int> active,
                                     const std::vector<int>& free);

}  // namespace filapol
