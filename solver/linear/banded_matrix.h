#pragma once

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include <Eigen/Core>

namespace filapol {

/// A matrix along the filament or the membrane, whose entries lie within `reach` of the diagonal.
/// Its LU factorisation needs no pivoting, since the fluxes are conservative. It skips the zeros
/// within the band, and sweeps all right sides together, neither of which LAPACK's dgbtrs does.
class BandedMatrix {
 public:
  explicit BandedMatrix(int size = 0, int reach = 1)
      : size_(size), reach_(reach), bands_(Bands::Zero(size, 2 * reach + 1)) {}

  void add(int row, int column, double value) {
    if (std::abs(column - row) > reach_) throw std::logic_error("an entry lies outside the band");
    at(row, column) += value;
  }

  /// LU in place. The lower bands become the multipliers, and the diagonal the inverse pivots.
  void factorise() {
    for (int pivot = 0; pivot < size_; ++pivot) {
      at(pivot, pivot) = 1 / at(pivot, pivot);
      for (int row = pivot + 1; row < end_of(pivot); ++row) {
        const double multiplier = at(row, pivot) *= at(pivot, pivot);
        for (int column = pivot + 1; multiplier != 0 && column < end_of(pivot); ++column)
          at(row, column) -= multiplier * at(pivot, column);
      }
    }
  }

  /// Solves for each column of x as a right side. Call `factorise` first.
  template <class Dense>
  void solve_in_place(Dense& x) const {
    const auto eliminate = [&](int row, int column) {
      if (at(row, column) != 0) x.row(row) -= at(row, column) * x.row(column);
    };
    for (int row = 1; row < size_; ++row) {
      for (int column = std::max(0, row - reach_); column < row; ++column) eliminate(row, column);
    }
    for (int row = size_ - 1; row >= 0; --row) {
      for (int column = end_of(row) - 1; column > row; --column) eliminate(row, column);
      x.row(row) *= at(row, row);
    }
  }

 private:
  using Bands = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  [[nodiscard]] double& at(int row, int column) { return bands_(row, reach_ + column - row); }
  [[nodiscard]] double at(int row, int column) const { return bands_(row, reach_ + column - row); }
  /// One past the last column of a row's band, or the last row of a column's.
  [[nodiscard]] int end_of(int n) const { return std::min(size_, n + reach_ + 1); }

  int size_, reach_;
  Bands bands_;
};

}  // namespace filapol
