#pragma once

#include "fitting/forward_model.h"

namespace filapol {

/// Something that follows from a fit's unknowns, and gets an interval of its own.
struct Prediction {
  /// The first three are what a microscope would measure. A ratio is that of a key in a condition
  /// to the same key in the first.
  enum class Type { scan_width, tip_to_side, half_time, observable, ratio };

  Type type{};
  std::string name;
  std::string_view unit;
  Specimen specimen;
  std::optional<std::size_t> set;  ///< the data set whose blur or bleach it takes
  Observable observable{};
  int protein{};  ///< the one that a microscope would see
};

/// Those of the fit's main cell, and then of each condition.
std::vector<Prediction> predictions_of(const FitProblem& problem);

/// The scan at the pole over that at the far end of the membrane. `optics` needs no positions.
double tip_to_side(ForwardModel& membrane, const Cell& cell, View optics,
                   Fidelity fidelity = Fidelity::full);
/// The full width of the scan where it is halfway between those two, or NaN if it is flat.
double scan_width(ForwardModel& membrane, const Cell& cell, View optics,
                  Fidelity fidelity = Fidelity::full);

}  // namespace filapol
