#pragma once

#include <map>
#include <tuple>

#include "solver/transient/angular_sum.h"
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
class Bleach {
 public:
  struct Setup {
    State before, steady;  ///< each holds one protein
    double tolerance{};
    Window first_window;
    double amount = 1;  ///< of the protein at one pole, for the densities on the wall
  };

  /// Throws InputError if it hits no protein, or all of it.
  Bleach(Dynamics& symmetric, const Start& start, Setup setup);
  // Its propagators refer to it.
  Bleach(const Bleach&) = delete;
  Bleach& operator=(const Bleach&) = delete;

  [[nodiscard]] Visible at(double time);
  /// Whether it has fallen back on time steps, which make a late time slow to reach.
  [[nodiscard]] bool takes_steps() const;
  /// Makes order 0 take time steps. Higher orders have no waves from motors, and so need none.
  void take_steps();

  /// The state just before the bleach, on the same scale.
  [[nodiscard]] State before() const;

  /// The visible protein in the bleached patch, over what the patch held before.
  [[nodiscard]] double recovery(const State& near, double unevenness) const;
  /// The same at any time after the start, for a fraction of the work that the state takes. If it
  /// is below `least`, this may be any number that is.
  [[nodiscard]] double recovery_at(double time, double least = -INFINITY);

  // These two are for the `amount` that the pole had before the bleach.
  [[nodiscard]] WallDensities wall_before() const;
  /// One order of the protein that a whole bleach has hidden, at the bleached pole, after the
  /// start.
  [[nodiscard]] WallDensities hidden_on_wall(int order, double time);
  /// The share of the cell's protein that is left visible.
  [[nodiscard]] double visible_share() const { return visible_; }

 private:
  /// What is wanted of a harmonic: its state, its WallDensities, or the share of what the patch
  /// held before the bleach that it has there.
  enum class Output { state, wall, patch };

  /// The symmetric harmonic is the visible protein less its steady state. Each other one is what a
  /// whole bleach has hidden. Its tolerance is that of the bleach over the `weight` that it has.
  [[nodiscard]] Disturbance disturbance_of(Harmonic harmonic, Output output, double weight) const;
  [[nodiscard]] Propagator& mode(Harmonic harmonic, Output output, double weight = 1);
  /// Order 0 of the visible protein at the bleached pole, less its steady state.
  [[nodiscard]] Eigen::VectorXd departure(Output output, double time);
  /// An order above 0 at that pole.
  [[nodiscard]] Eigen::VectorXd near_pole(WeightedOrder term, Output output, double time);
  /// The sum ends early if it exceeds `most`.
  [[nodiscard]] double unevenness(double time, double most = INFINITY);

  Dynamics& symmetric_;
  double reach_;
  bool half_;
  Setup setup_;
  /// The protein that each volume has in the patch for a value of 1, over all that the patch held.
  Eigen::VectorXd patch_;
  Eigen::VectorXd weights_;  ///< of the χ² distance
  Eigen::VectorXd hidden_;   ///< the bleached state of each volume, at the start
  double depth_;             ///< the share of `hidden_` that lies in the symmetric harmonic
  double dark_;  ///< the part of all protein that it hides, which may be lost in rounding beside 1
  double visible_;                          ///< the part of all protein that is left
  std::vector<WeightedOrder> angular_sum_;  ///< made when first needed
  std::map<std::tuple<int, bool, Output>, Propagator> modes_;
};

}  // namespace filapol
