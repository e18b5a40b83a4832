#pragma once

#include <limits>
#include <span>
#include <vector>

#include "solver/steady/level.h"
#include "solver/transient/bleach.h"
#include "solver/transient/labelled_cell.h"

namespace filapol {

/// An evolution on one mesh and one process. It watches a signal: the recovery after a bleach, and
/// otherwise that of `signal_of`.
class Track {
 public:
  /// `tolerance` is that of each time step.
  Track(const Cell& cell, const Start& start, const MeshFamily& family, MeshSize size,
        double tolerance, double first_time, const Settling& forecast);

  [[nodiscard]] MeshSize size() const { return dynamics_.scheme().mesh().size(); }
  [[nodiscard]] double time() const { return now_.time; }
  /// Takes one step, which ends at `until` at the latest.
  void step(double until);

  /// A linear cell advances by its matrix exponential, until that fails or `take_steps` is called.
  [[nodiscard]] bool takes_steps() const { return now_.step > 0; }
  void take_steps() { now_.step = first_step_; }

  /// The present state, not extrapolated. At the moment of a bleach, its profiles are those just
  /// before it, since the bleach's sharp edge would ring under extrapolation.
  [[nodiscard]] Level level();

  /// The signal in the steady state less that at the start, relative to the larger. It is NaN if
  /// there is no steady state.
  [[nodiscard]] double swing() const;
  /// When the signal first got halfway, or NaN if it has not.
  [[nodiscard]] double half_time() const { return half_time_; }

  /// The recovery from the bleach at any later time, whatever time the track itself has reached.
  [[nodiscard]] double recovery_at(double time);
  /// The limit of that recovery, which is the share of the cell's protein that is left visible.
  [[nodiscard]] double final_recovery() const { return last_signal_; }

  [[nodiscard]] Bleach& bleach() { return bleach_.value(); }

  /// The share of the protein that is not yet where the steady state has it, or NaN without one.
  [[nodiscard]] double misplaced() const;

  [[nodiscard]] std::vector<double> save() const;
  /// Restores what a track with the same arguments has saved, and returns the rest of `saved`.
  std::span<const double> restore(std::span<const double> saved);

 private:
  /// `far` and `unevenness` are used only after a bleach: see Visible.
  struct Moment : Trajectory {
    std::optional<State> far;
    double unevenness = 0;
  };

  [[nodiscard]] std::optional<State> find_steady_state(const Start& start,
                                                       const Settling& forecast) const;
  /// Whether each `step` is one time step. A bleach takes its own, as many as it needs.
  [[nodiscard]] bool goes_step_by_step() const { return takes_steps() && !bleach_; }
  /// Moves a state on by one step, which ends at `until` at the latest.
  void advance(Moment& moment, double until);
  /// Locates the half time, if the signal has passed halfway between that moment and now.
  void locate_half_time(const Moment& before);
  [[nodiscard]] double signal(const Moment& moment) const;
  [[nodiscard]] double distance_from_steady(const State& x) const;

  Cell cell_;
  std::optional<LabelledCell> labelled_;  ///< if a bleach follows labels among other molecules
  Dynamics dynamics_;
  double tolerance_;
  double first_step_;
  double first_stop_;  ///< the first time to stop at, if no time steps are taken
  bool is_half_bleach_;
  std::optional<State> steady_;
  Moment now_;
  std::optional<Bleach> bleach_;
  std::optional<MatrixExponential> departure_;  ///< for a linear cell without a bleach
  std::optional<TimeStepper> stepper_;          ///< if there is no bleach
  double first_signal_ = 0, last_signal_ = std::numeric_limits<double>::quiet_NaN();
  double half_time_ = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace filapol
