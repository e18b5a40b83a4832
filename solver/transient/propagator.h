#pragma once

#include <map>
#include <memory>
#include <vector>

#include "solver/dynamics/time_stepper.h"
#include "solver/transient/krylov.h"

namespace filapol {

/// exp(−t A) x at any time after the start, from Krylov windows that follow each other and are
/// built when first needed. What it gives does not depend on what it was asked before.
class MatrixExponential {
 public:
  /// The dynamics are those of the symmetric harmonic.
  MatrixExponential(Dynamics& symmetric, Disturbance disturbance);

  [[nodiscard]] const Disturbance& disturbance() const { return disturbance_; }

  /// Gives nothing if the window for that time fails, or if the user has set a -ts_ option.
  [[nodiscard]] std::optional<Eigen::VectorXd> at(double time);
  /// From now on it gives nothing, as if its first window had failed.
  void give_up();

 private:
  /// Builds the window on first use. Returns null if that fails.
  [[nodiscard]] const KrylovWindow* window(int number);

  Dynamics& symmetric_;
  Disturbance disturbance_;
  double relaxed_;  ///< a time by which the cell has relaxed
  bool is_wanted_ = !petsc::has_option("ts_");
  std::map<int, std::optional<KrylovWindow>> windows_;
};

/// The departure of a linear cell from its steady state, with which it needs no time steps:
///
///     x(t) = steady + exp(−t A) (start − steady).
///
/// The two terms cancel in a compartment that is still nearly empty, so the tolerance is relative
/// to x(t) itself, node by node, as that of a time step is. Both states hold all the protein.
Disturbance departure_from(const State& steady, const State& start, const Dynamics& dynamics,
                           double tolerance, double first_time);

/// A disturbance at any time after its start: from its matrix exponential, or from time steps where
/// that gives nothing. What it gives does not depend on what it was asked before.
class Propagator {
 public:
  /// `background` is the state that is disturbed, and must outlive this.
  Propagator(Dynamics& symmetric, Disturbance disturbance, const State& background)
      : symmetric_(symmetric),
        background_(background),
        exponential_(symmetric, std::move(disturbance)) {}

  [[nodiscard]] Eigen::VectorXd at(double time);
  [[nodiscard]] bool takes_steps() const { return steps_ != nullptr; }
  /// Makes all later calls of `at` use time steps.
  void take_steps() { exponential_.give_up(); }

 private:
  struct Steps {
    Steps(const Discretisation& symmetric, const Disturbance& disturbance, const State& background);

    Dynamics dynamics;
    TimeStepper stepper;
    /// Moments of one trajectory, which takes only whole steps whatever times are asked for. The
    /// last is its latest, and from the others it can be repeated for an earlier time.
    std::vector<Trajectory> moments;
  };

  [[nodiscard]] Eigen::VectorXd by_steps(double time);

  Dynamics& symmetric_;
  const State& background_;
  MatrixExponential exponential_;
  std::unique_ptr<Steps> steps_;
};

}  // namespace filapol
