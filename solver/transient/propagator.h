#pragma once

#include <map>

#include "solver/transient/krylov.h"
#include "solver/transient/time_stepper.h"

namespace filapol {

/// A disturbance that fades under linear dynamics, at any time after its start. It comes from
/// Krylov windows, or from time steps where those fail or the user has given PETSc's TS an option.
/// What it gives does not depend on what it was asked before.
class Propagator {
 public:
  struct Setup : Disturbance {
    double tolerance{};
    double first_time{};    ///< that is likely to be asked for
    Eigen::VectorXd probe;  ///< if it is given, only the product of the state with it is wanted
  };

  Propagator(Dynamics& dynamics, Setup setup);

  [[nodiscard]] Eigen::VectorXd at(double time);
  [[nodiscard]] bool takes_steps() const { return stepper_.has_value(); }

 private:
  /// The one that starts at first_time · ratio^number, or null.
  [[nodiscard]] const KrylovWindow* window(int number);
  [[nodiscard]] Eigen::VectorXd by_steps(double time);
  [[nodiscard]] Eigen::VectorXd probed(const Eigen::VectorXd& state) const;

  Dynamics& dynamics_;
  Setup setup_;
  std::map<int, std::optional<KrylovWindow>> windows_;
  std::optional<TimeStepper> stepper_;
  std::optional<Trajectory> trajectory_;  ///< whose steps are never cut short
};

}  // namespace filapol
