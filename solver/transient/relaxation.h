#pragma once

#include "solver/transient/matrix_exponential.h"

namespace filapol {

/// A linear cell on its way to the steady state, without time steps:
///
///     x(t) = steady + exp(−t A) (start − steady).
///
/// The two terms cancel in a compartment that is still nearly empty. So the tolerance is relative
/// to x(t) itself, node by node, as that of a time step is.
class Relaxation {
 public:
  /// Both states hold one protein. `first_time` is the earliest that is likely to be asked for.
  Relaxation(Dynamics& dynamics, const State& start, const State& steady, double tolerance,
             double first_time);

  /// Gives nothing where time steps would be quicker, or alone accurate enough.
  [[nodiscard]] std::optional<State> at(double time);

 private:
  Eigen::VectorXd steady_;
  MatrixExponential departure_;
};

}  // namespace filapol
