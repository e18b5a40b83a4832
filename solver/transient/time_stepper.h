#pragma once

#include <memory>
#include <optional>

#include "solver/transient/dynamics.h"

namespace filapol {

/// Everything that decides how an integration goes on. A copy can be taken up at any time.
struct Trajectory {
  State x;
  double time{};
  double step{};  ///< the next one to try
};

/// PETSc's TS, by default with an L-stable Rosenbrock method of order 4.
class TimeStepper {
 public:
  /// `tolerance` bounds the relative error of each step. Without one, steps keep their size.
  TimeStepper(Dynamics& dynamics, std::optional<double> tolerance);
  ~TimeStepper();

  /// Takes one step, which ends at `until` at the latest.
  void step(Trajectory& trajectory, double until);

  /// Whether two states differ by far less than one step may err.
  [[nodiscard]] bool cannot_tell_apart(const State& x, const State& y) const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace filapol
