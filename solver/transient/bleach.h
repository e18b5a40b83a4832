#pragma once

#include <map>
#include <memory>

#include "solver/transient/propagator.h"
#include "solver/transient/start.h"

namespace filapol {

/// The protein that a bleach has left visible, on one mesh. In the end, each pole has one.
struct Visible {
  State near;                ///< at the bleached pole, as a mean over the angle round the axis
  std::optional<State> far;  ///< at a rod's other pole
  double unevenness = 0;     ///< of a half bleach: what its dark half lacks of the patch's recovery
};

/// The recovery from a bleach under linear dynamics, as a sum of harmonics.
///
/// A bleach at one pole of a rod is half an even and half an odd one. A half bleach is a square
/// wave in the angle: half a whole bleach, plus the odd orders n with the weights 2/(πn). With hₙ
/// for the share of order n that is still in the patch, the dark half lacks Σ 4 hₙ / (πn)².
class Bleach {
 public:
  struct Setup {
    State before, steady;        ///< each holds one protein
    std::optional<State> crowd;  ///< with exclusion, which `symmetric` must trace through already
    double tolerance{}, first_time{};
  };

  /// Throws InputError if it hits no protein, or all of it.
  Bleach(Dynamics& symmetric, const Start& start, Setup setup);
  ~Bleach();

  [[nodiscard]] Visible at(double time);
  /// Whether it has fallen back on time steps, which make a late time slow to reach.
  [[nodiscard]] bool takes_steps() const;
  /// Makes order 0 do so. The others have no motors, whose waves are what calls for steps.
  void take_steps();

  /// The state just before the bleach, on the same scale.
  [[nodiscard]] State before() const;

  /// The visible protein in the bleached patch, over what the patch held before.
  [[nodiscard]] double recovery(const State& near, double unevenness) const;

 private:
  struct Mode;

  /// Its `at` gives the state for order 0, and otherwise only what the patch holds.
  [[nodiscard]] Propagator& mode(Harmonic harmonic);
  /// hₙ
  [[nodiscard]] double share_left(int order, double time);
  [[nodiscard]] double unevenness(double time);

  Dynamics& symmetric_;
  double reach_;
  bool half_;
  Setup setup_;
  Eigen::VectorXd patch_;    ///< the bleached area of each volume
  Eigen::VectorXd hidden_;   ///< the protein there, at the start
  double depth_;             ///< the part of that which the mean over the angle and the poles loses
  double visible_;           ///< the part of all protein that is left
  Disturbance disturbance_;  ///< of the symmetric harmonic
  std::optional<Propagator> even_;
  std::map<std::pair<int, bool>, std::unique_ptr<Mode>> modes_;
};

}  // namespace filapol
