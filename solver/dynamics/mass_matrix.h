#pragma once

#include "solver/linear/banded_matrix.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {

/// The mass matrix M on one process. It is diagonal except in the columns of the filament, where
/// each species' own block is tridiagonal.
class MassMatrix {
 public:
  explicit MassMatrix(const Discretisation& scheme)
      : lumped_(protein_weights(scheme)), numbers_(scheme.layout().unknowns(), -1) {
    const Layout& layout = scheme.layout();
    for (const int species : layout.on_filament()) {
      for (int i = 0; i < layout.row_count(); ++i) {
        numbers_[layout.at(species, i, 0)] = int(on_filament_.size());
        on_filament_.push_back(layout.at(species, i, 0));
      }
    }
    reassemble(fluxes_at(scheme, {GhostedVector(layout.ghosted())}));
  }

  /// For the fluxes of the same scheme at another state. With exclusion, M depends on that.
  void reassemble(const Fluxes& fluxes) {
    columns_.clear();
    filament_ = BandedMatrix(int(on_filament_.size()));
    for_each_filament_mass_entry(fluxes, 1, [&](Index row, Index column, double value) {
      columns_.emplace_back(row, numbers_[column], value);
      if (numbers_[row] >= 0) filament_.add(numbers_[row], numbers_[column], value);
    });
    filament_.factorise();
  }

  /// The sums of its columns: see `protein_weights`.
  [[nodiscard]] const GhostedVector& lumped() const { return lumped_; }

  [[nodiscard]] GhostedVector multiply(const GhostedVector& v) const {
    GhostedVector product = v;
    for (const Index i : v.indices()) product[i] *= lumped_[i];
    for (const Index i : on_filament_) product[i] = 0;
    for (const auto& [row, i, value] : columns_) product[row] += value * v[on_filament_[i]];
    return product;
  }

  [[nodiscard]] GhostedVector solve(GhostedVector b) const {
    Eigen::VectorXd f(on_filament_.size());
    for (int i = 0; i < f.size(); ++i) f[i] = b[on_filament_[i]];
    filament_.solve_in_place(f);
    for (const auto& [row, i, value] : columns_) b[row] -= value * f[i];
    for (const Index i : b.indices()) b[i] /= lumped_[i];
    for (int i = 0; i < f.size(); ++i) b[on_filament_[i]] = f[i];
    return b;
  }

 private:
  GhostedVector lumped_;
  std::vector<Index> on_filament_;  ///< its unknowns, species by species
  std::vector<int> numbers_;        ///< the position of each unknown among those, or −1
  std::vector<std::tuple<Index, int, double>> columns_;  ///< row, such a position, and value
  BandedMatrix filament_;
};

}  // namespace filapol
