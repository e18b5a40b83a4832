#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "model/parameters.h"

namespace filapol {

/// An importance function: about how much a protein's position adds to what it will go on to tally.
///
/// For any function φ, the changes of φ in the steps of a walk, less their expectations, sum to a
/// martingale, whose mean is zero. If φ solved the walk's Poisson equation, that sum would be all
/// of a tally's noise (Henderson & Glynn, 2002). These are rough guesses at the parts of such a φ,
/// and the regression on control variates finds their factors. A poor guess costs precision, and
/// cannot cause a bias.
class Importance {
 public:
  /// In the cytosol, φ is the potential of sources on the filament.
  struct Gradients {
    float radial, axial;  ///< ∂φ/∂ln s and ∂φ/∂z, if the sources go as `on_filament`
    float even;           ///< ∂φ/∂ln s if they are even, which is also that round the spot
  };

  explicit Importance(const Parameters& p);

  /// About how likely a protein at z is to reach the tip.
  [[nodiscard]] double on_filament(double z) const { return std::exp(-z / antenna_); }
  /// The length over which `on_filament` falls by the factor e.
  [[nodiscard]] double antenna() const { return antenna_; }

  /// The expectation of `on_filament` after a fall from z by an exponential amount with this mean,
  /// which the tip cuts short.
  [[nodiscard]] double after_fall(double z, double fall) const;
  /// The expectation of the factor by which such a rise lowers it.
  [[nodiscard]] double after_rise(double rise) const { return 1 / (1 + rise / antenna_); }

  /// The gradients at z and ln(s/r), from a table.
  [[nodiscard]] const Gradients& in_bulk(double z, double radial) const {
    return table_[int(std::min(z * rows_per_z_, rows - 1.0))]
                 [std::min(int(radial * columns_per_radial_), columns - 1)];
  }

 private:
  static constexpr int rows = 64, columns = 32;

  double antenna_;
  double rows_per_z_, columns_per_radial_;
  std::vector<std::array<Gradients, columns>> table_;
};

}  // namespace filapol
