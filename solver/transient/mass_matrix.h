#pragma once

#include "solver/linear/tridiagonal.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {

/// The mass matrix M on one process. It is diagonal except in the columns of the filament, whose
/// own block is tridiagonal.
class MassMatrix {
 public:
  explicit MassMatrix(const Discretisation& scheme)
      : layout_(scheme.layout()),
        lumped_(protein_weights(scheme)),
        filament_(layout_.axial_nodes()) {
    for_each_filament_mass_entry(scheme, 1, [&](Index row, Index column, double value) {
      columns_.emplace_back(row, layout_.row(column), value);
      if (layout_.compartment(row) == Compartment::filament)
        filament_.add(layout_.row(row), layout_.row(column), value);
    });
    filament_.factorise();
  }

  /// The sums of its columns: see `protein_weights`.
  [[nodiscard]] const GhostedVector& lumped() const { return lumped_; }

  [[nodiscard]] GhostedVector multiply(const GhostedVector& v) const {
    GhostedVector product = v;
    for (const Index i : v.indices()) product[i] *= lumped_[i];
    for (int i = 0; i < layout_.axial_nodes(); ++i) product[layout_.filament(i)] = 0;
    for (const auto& [row, i, value] : columns_) product[row] += value * v[layout_.filament(i)];
    return product;
  }

  [[nodiscard]] GhostedVector solve(GhostedVector b) const {
    Eigen::VectorXd f(layout_.axial_nodes());
    for (int i = 0; i < f.size(); ++i) f[i] = b[layout_.filament(i)];
    filament_.solve_in_place(f);
    for (const auto& [row, i, value] : columns_) b[row] -= value * f[i];
    for (const Index i : b.indices()) b[i] /= lumped_[i];
    for (int i = 0; i < f.size(); ++i) b[layout_.filament(i)] = f[i];
    return b;
  }

 private:
  Layout layout_;
  GhostedVector lumped_;
  std::vector<std::tuple<Index, int, double>> columns_;  ///< row, axial node and value
  Tridiagonal filament_;
};

}  // namespace filapol
