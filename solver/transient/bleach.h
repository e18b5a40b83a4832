#pragma once

#include <map>
#include <memory>

#include "solver/transient/propagator.h"
#include "solver/transient/start.h"

namespace filapol {

/// The protein that a bleach has left visible, on one mesh, scaled so that each pole ends with one.
struct Visible {
  State near;                ///< at the bleached pole, as a mean over the angle round the axis
  std::optional<State> far;  ///< at a mirrored rod's other pole
  /// How far the dark half of a half bleach lags behind the recovery of the whole patch.
  double unevenness = 0;
};

/// A column each for the densities of the membrane and of the bulk, at the nodes of the membrane.
/// Those of a whole rod's second half follow, from its own pole.
using WallDensities = Eigen::MatrixX2d;

/// The recovery from a bleach under linear dynamics, as a sum of harmonics.
///
/// A bleach at one pole of a mirrored rod is half an even and half an odd one. A half bleach is a
/// square wave in the angle: half a whole bleach, plus the odd orders n with the weights 2/(πn).
/// With hₙ for the share of order n that is still in the patch, the dark half lacks Σ 4 hₙ / (πn)².
class Bleach {
 public:
  struct Setup {
    State before, steady;  ///< each holds one protein
    double tolerance{}, first_time{};
    double amount = 1;  ///< of the protein at one pole, for the densities on the wall
  };

  /// Throws InputError if it hits no protein, or all of it.
  Bleach(Dynamics& symmetric, const Start& start, Setup setup);
  ~Bleach();

  [[nodiscard]] Visible at(double time);
  /// Whether it has fallen back on time steps, which make a late time slow to reach.
  [[nodiscard]] bool takes_steps() const;
  /// Makes order 0 take time steps. Higher orders have no waves from motors, and so need none.
  void take_steps();

  /// The state just before the bleach, on the same scale.
  [[nodiscard]] State before() const;

  /// The visible protein in the bleached patch, over what the patch held before.
  [[nodiscard]] double recovery(const State& near, double unevenness) const;

  // These two are for the `amount` that the pole had before the bleach.
  [[nodiscard]] WallDensities wall_before() const;
  /// One order of the protein that a whole bleach has hidden, at the bleached pole, after the
  /// start.
  [[nodiscard]] WallDensities hidden_on_wall(int order, double time);
  /// The share of the cell's protein that is left visible.
  [[nodiscard]] double visible_share() const { return visible_; }

 private:
  struct Mode;

  /// Its `at` gives the state for order 0. Otherwise it gives the WallDensities, and then what the
  /// patch holds.
  [[nodiscard]] Propagator& mode(Harmonic harmonic);
  /// The same for an order above 0 at the bleached pole, as far as that is `away` from the mirror.
  [[nodiscard]] Eigen::VectorXd near_pole(int order, double time, double away);
  /// The share hₙ of order n that is still in the patch.
  [[nodiscard]] double share_left(int order, double time);
  [[nodiscard]] double unevenness(double time);

  Dynamics& symmetric_;
  double reach_;
  bool half_;
  Setup setup_;
  Eigen::VectorXd patch_;    ///< the protein that each volume has in the patch, for a value of 1
  Eigen::VectorXd hidden_;   ///< the bleached state of each volume, at the start
  double depth_;             ///< the share of `hidden_` that lies in the symmetric harmonic
  double visible_;           ///< the part of all protein that is left
  Disturbance disturbance_;  ///< of the symmetric harmonic
  std::optional<Propagator> even_;
  std::map<std::pair<int, bool>, std::unique_ptr<Mode>> modes_;
};

}  // namespace filapol
