#pragma once

#include "solver/scheme/tracer.h"
#include "solver/steady/level.h"
#include "solver/transient/bleach.h"

namespace filapol {

/// A steady state on one mesh, in which a bleach follows labels. Bleached molecules still react and
/// take up room, so the state itself never changes.
class LabelledCell {
 public:
  /// The `guess` is as for `steady_state_of`.
  LabelledCell(Discretisation scheme, const std::optional<Profiles>& guess);

  /// The equations of the labels.
  [[nodiscard]] const Discretisation& tracer() const { return tracer_.scheme; }

  /// Their steady state.
  [[nodiscard]] State labels() const;

  [[nodiscard]] Profiles steady_profiles() const;

  /// The steady state, except that the observed protein's species have only their visible
  /// molecules. `share` is that of the protein which is left visible.
  [[nodiscard]] Totals totals(const State& near, const std::optional<State>& far,
                              double share) const;
  [[nodiscard]] Profiles profiles(const State& near, double share) const;

 private:
  [[nodiscard]] State with_visible(const State& labels, double share) const;

  Discretisation scheme_;
  State steady_;
  Tracer tracer_;
};

}  // namespace filapol
