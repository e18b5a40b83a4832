#pragma once

#include <functional>

#include <Eigen/Core>

// Bounded nonlinear least squares: minimise ‖r(x)‖² for lower ≤ x ≤ upper. Each step solves
//
//     (JᵀJ + μ I) d = −Jᵀ r,      J = ∂r/∂x,
//
// with the μ that keeps d within a trust region (Levenberg, 1944; Marquardt, 1963; Moré, 1978).
// A step that leaves a curved valley is bent back into it, by the same equations with the error of
// the linearisation in place of r. That takes one more r, and no new J (Transtrum & Sethna, 2012).

namespace filapol {

/// Near a point, a step d changes the cost by about ‖residual + jacobian · d‖² − ‖residual‖².
struct Linearisation {
  Eigen::VectorXd residual;
  Eigen::MatrixXd jacobian;
};

struct Evaluation {
  /// NaN for a point that cannot be evaluated, from which the optimiser then backs away.
  double cost;
  Eigen::VectorXd residual = {};  ///< with the weights of the latest Linearisation
};

/// A least-squares problem, with variables that are scaled such that a step of 1 is a large one.
struct LeastSquares {
  std::function<Evaluation(const Eigen::VectorXd&)> evaluate;
  /// If `precisely` is set, the Jacobian should be as accurate as central differences. If not, it
  /// may be off by a hundredth.
  std::function<Linearisation(const Eigen::VectorXd&, bool precisely)> linearise;
  Eigen::VectorXd lower, upper;
};

struct Minimum {
  Eigen::VectorXd x;
  Eigen::VectorXd multipliers;  ///< the gradient that remains where a bound holds a variable
  bool converged{};
};

/// Gauss–Newton in a trust region within the bounds, by TAO's BNTR, until a further step promises
/// less than `tolerance`. The cost at the start must be finite. This is not collective.
Minimum minimise(const LeastSquares& problem, const Eigen::VectorXd& start, double tolerance);

}  // namespace filapol
