#pragma once

#include <limits>
#include <span>
#include <vector>

#include "solver/steady/level.h"
#include "solver/transient/start.h"
#include "solver/transient/time_stepper.h"

namespace filapol {

/// An evolution on one mesh and one process. It watches a signal: the recovery after a bleach, and
/// the polarization otherwise.
class Track {
 public:
  /// `tolerance` is that of each time step. Only exclusion needs the steady state.
  Track(const Parameters& p, const Start& start, const MeshFamily& family, MeshSize size,
        double tolerance, double first_time, const Profiles& steady);

  [[nodiscard]] double time() const { return now_.time; }
  /// One step, which ends at `until` at the latest.
  void step(double until);

  /// The present state, as it is.
  [[nodiscard]] Level level();

  /// The signal in the steady state less that at the start, relative to the larger.
  [[nodiscard]] double swing() const;
  /// When the signal first got halfway, or NaN if it has not.
  [[nodiscard]] double half_time() const { return half_time_; }

  /// The share of the protein that is not yet where the steady state has it.
  [[nodiscard]] double misplaced() const;

  [[nodiscard]] std::vector<double> save() const;
  /// Takes up what a track with the same arguments saved, and returns the rest of `saved`.
  std::span<const double> restore(std::span<const double> saved);

 private:
  /// Scales the state to one protein, and returns how much it held.
  double normalise(State& x) const;
  void bleach(double radius);
  [[nodiscard]] double in_disc(const State& x) const;
  [[nodiscard]] double signal(const State& x) const;
  [[nodiscard]] double distance_from_steady() const;

  Dynamics dynamics_;
  TimeStepper stepper_;
  double tolerance_;
  State steady_;
  Trajectory now_;
  std::vector<double> disc_;  ///< the bleached area of each ring; empty without a bleach
  double full_disc_{};        ///< what `in_disc` gives for a full recovery
  double first_signal_{}, last_signal_{};
  double half_time_ = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace filapol
