#pragma once

#include "solver/transient/matrix_exponential.h"
#include "solver/transient/time_stepper.h"

namespace filapol {

/// A disturbance at any time after its start: from its matrix exponential, or from time steps where
/// that gives nothing. What it gives does not depend on what it was asked before.
class Propagator {
 public:
  /// `background` is what it disturbs, and must outlive this.
  Propagator(Dynamics& dynamics, Disturbance disturbance, const State& background)
      : dynamics_(dynamics),
        background_(background),
        exponential_(dynamics, std::move(disturbance)) {}

  [[nodiscard]] Eigen::VectorXd at(double time);
  [[nodiscard]] bool takes_steps() const { return stepper_.has_value(); }
  /// From now on, and for every time.
  void take_steps() { exponential_.give_up(); }

 private:
  [[nodiscard]] Eigen::VectorXd by_steps(double time);

  Dynamics& dynamics_;
  const State& background_;
  MatrixExponential exponential_;
  std::optional<TimeStepper> stepper_;
  std::optional<Trajectory> trajectory_;  ///< whose steps are never cut short
};

}  // namespace filapol
