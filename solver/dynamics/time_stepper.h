#pragma once

#include <optional>

#include <petscts.h>

#include "model/scales.h"
#include "solver/dynamics/dynamics.h"

namespace filapol {

/// The whole state of an integration, which can be continued from any copy.
struct Trajectory {
  State x;
  double time{};
  double step{};  ///< the next one to try
};

/// The first step to try, if the first frame comes `first_time` after the start.
inline double first_step(const Cell& cell, double first_time) {
  return std::min(1e-6 * first_time, exchange_time(cell));
}

/// PETSc's TS on  ∂t x − rate(x) = 0,  by default with an L-stable Rosenbrock method of order 4
/// (Hairer & Wanner, 1996). A method that needs earlier steps starts anew on another trajectory.
class TimeStepper {
 public:
  /// `tolerance` bounds the relative error of each step. Without one, steps keep their size.
  /// For a state that only disturbs some `background`, the error is relative to that. A species
  /// with less than the share `trace` of its protein counts as having that much.
  TimeStepper(Dynamics& dynamics, std::optional<double> tolerance,
              std::optional<State> background = {}, double trace = Dynamics::trace_amount);

  void set_tolerance(double tolerance);

  /// Takes one step, which ends at `until` at the latest.
  void step(Trajectory& trajectory, double until);

  /// Whether two states differ by far less than one step may err.
  [[nodiscard]] bool cannot_tell_apart(const State& x, const State& y) const;

 private:
  [[nodiscard]] GhostedVector floors(const State& x) const;
  static PetscErrorCode form_residual(TS ts, double time, Vec x, Vec slope, Vec result,
                                      void* context);
  static PetscErrorCode form_jacobian(TS ts, double time, Vec x, Vec slope, double shift, Mat J,
                                      Mat P, void* context);

  Dynamics& dynamics_;
  std::optional<double> tolerance_;
  std::optional<State> background_;
  double trace_;
  petsc::Bridge bridge_;
  petsc::Vector solution_, floors_;
  petsc::Owner<TS, TSDestroy> ts_;
  int steps_ = 0;
  double attempted_ = 0;  ///< the last step, which the clock of the TS would round
  double reached_ = NAN;
};

}  // namespace filapol
