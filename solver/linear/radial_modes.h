#pragma once

#include <span>
#include <vector>

#include "solver/linear/lapack.h"
#include "solver/scheme/discretisation.h"

namespace filapol {

/// The membrane and the bulk without the filament. The two diffuse on the same radial axis, so in
/// the eigenmodes of that axis they fall apart: each mode is a chain of its own along z.
///
/// A field is a matrix with one row for each link of the chain: the membrane, then the bulk's rows.
/// Its columns are the radial nodes, or the modes.
class RadialModes {
 public:
  explicit RadialModes(const Discretisation& scheme);

  /// Without a shift, the flat mode leaks at the given link.
  void factorise(double shift, int leaking_link);

  /// From what each volume gains, to what each mode gains.
  [[nodiscard]] Dense to_modes(const Dense& gains) const { return product(gains, shapes_); }
  /// From amplitudes to densities.
  [[nodiscard]] Dense to_nodes(const Dense& amplitudes) const {
    return product_with_transpose(amplitudes, shapes_);
  }
  /// The value of each mode at s = r.
  [[nodiscard]] std::span<const double> at_wall() const { return {shapes_[0], rates_.size()}; }

  /// Turns what each mode gains into its amplitude.
  void solve_in_place(Dense& modes) const;

  /// The density at s = r in each link (rows), for a unit gain at s = r in each link (columns).
  [[nodiscard]] Dense wall_response() const;

 private:
  const Discretisation& scheme_;
  std::vector<double> rates_;  ///< the eigenvalues of −∇², ascending from exactly 0
  Dense shapes_;               ///< [node][mode], orthonormal under the ring areas
  // The chains' LU factors, [link][mode]: to the next link, from it, and the inverse pivots.
  Dense onward_, back_, inverse_;
};

}  // namespace filapol
