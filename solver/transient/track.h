#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "solver/steady/level.h"
#include "solver/transient/bleach.h"
#include "solver/transient/labelled_cell.h"

namespace filapol {

/// The window for an evolution's first frame. The half time often comes a little before that.
inline Window window_for_frames(double first_time) { return {first_time / 4}; }

/// An evolution on one mesh and one process. It watches a signal: the recovery after a bleach, and
/// otherwise that of `signal_of`.
class Track {
 public:
  /// `tolerance` is that of each time step. `first_window` holds the earliest times that will be
  /// asked for.
  Track(const Cell& cell, const Start& start, const MeshFamily& family, MeshSize size,
        double tolerance, Window first_window, const Settling& forecast);

  [[nodiscard]] MeshSize size() const { return dynamics_.scheme().mesh().size(); }
  [[nodiscard]] double time() const { return now_.time; }
  /// Takes one step, which ends at `until` at the latest. The step that finds the half time of a
  /// bleach may do nothing else.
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

  /// The limit of the recovery from the bleach, which is the share of the cell's protein that is
  /// left visible.
  [[nodiscard]] double final_recovery() const { return last_signal_; }

  [[nodiscard]] Bleach& bleach() { return bleach_.value(); }
  /// The steady state in which that bleach follows labels, if the cell is not linear.
  [[nodiscard]] const LabelledCell& labelled() const { return labelled_.value(); }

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

  struct Sample {
    double time, signal;
  };

  [[nodiscard]] std::optional<State> find_steady_state(const Start& start,
                                                       const Settling& forecast) const;
  /// Whether each `step` is one time step. A bleach takes its own, as many as it needs.
  [[nodiscard]] bool goes_step_by_step() const { return takes_steps() && !bleach_; }
  /// Moves a state on by one step, which ends at `until` at the latest.
  void advance(Moment& moment, double until);
  /// Looks for the half time of a bleach from now on, without its states. Returns whether it lies
  /// before `until`.
  bool find_half_recovery(double until);
  /// Sets the half time, if the signal has passed halfway between two samples.
  void locate_half_time(Sample from, Sample to,
                        const std::function<double(double time)>& signal_at);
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
