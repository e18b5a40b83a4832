#pragma once

#include <vector>

#include "solver/linear/banded_matrix.h"
#include "solver/linear/separable_bulk.h"
#include "solver/scheme/flux_lists.h"

namespace filapol {

/// The inverse of  shift · M + J,  up to rounding, for one process and a cell that
/// `has_separable_bulk`. With y for the unknowns of that bulk, and f for those on its walls, the
/// system is
///
///     ⎡ A + E C Eᵀ   E B ⎤ ⎡ y ⎤   ⎡ g ⎤
///     ⎣    D Eᵀ       F  ⎦ ⎣ f ⎦ = ⎣ h ⎦.
///
/// A separates into radial modes, and Eᵀ picks its ports. The walls form one path: along the
/// filament to its tip, over the cap, and along the side. So F is banded, and B, C and D are
/// sparse. Any zone and any nonlinear reaction on a wall lies in those four.
///
/// Eliminating f leaves the Schur complement S = C − B F⁻¹ D on the ports. So y = A⁻¹ (g − E q),
/// where q = S Eᵀ y + B F⁻¹ h is what the walls take from them. With the Green's function
/// G = Eᵀ A⁻¹ E, that makes one small dense system,
///
///     (I + S G) q = S Eᵀ A⁻¹ g + B F⁻¹ h.
///
/// This is the capacitance matrix method (Buzbee, Dorr, George & Golub, 1971).
class SeparablePreconditioner {
 public:
  /// Without a shift, each of the `pins` is a sink. The scheme must outlive this.
  SeparablePreconditioner(const Discretisation& scheme, std::vector<Index> pins);

  void factorise(const Fluxes& jacobian, double shift);
  [[nodiscard]] GhostedVector apply(const GhostedVector& right_side) const;

  /// The weights of a sink, which sum to one. In the bulk, it is spread over the cross-section.
  [[nodiscard]] GhostedVector pin(std::size_t sink) const;
  /// `apply` for those weights.
  [[nodiscard]] GhostedVector null_vector(std::size_t sink) const;

 private:
  enum class Part { inside, port, wall };

  /// A sparse matrix, by rows.
  struct SparseRows {
    std::vector<SmallVector<Term, 4>> rows;

    void add(int row, int column, double value);
    /// sum += factor · this · x
    template <class Dense>
    void add_product(double factor, const Dense& x, Dense& sum) const;
  };

  void assemble_walls(const Fluxes& jacobian, double shift);
  /// Adds S w + B F⁻¹ h, for each column of the ports' densities w and of h.
  template <class Dense>
  void add_schur_product(const Dense& w, Dense h, Dense& sum) const;
  /// Solves the system for y = g, given in the radial modes, and f = h.
  [[nodiscard]] GhostedVector solve(RowMatrix y, Eigen::VectorXd f) const;

  const Discretisation& scheme_;
  std::vector<Index> pins_;
  SeparableBulk bulk_;
  std::vector<Index> on_walls_;                ///< the unknown of each entry of f
  std::vector<std::pair<Part, int>> numbers_;  ///< each unknown's part, and its number there
  BandedMatrix F_;
  SparseRows B_, C_, D_;
  RowMatrix capacitance_;  ///< I + S G, and then the factors of its transpose
  std::vector<int> pivots_;
};

}  // namespace filapol
