#pragma once

#include <vector>

#include "solver/linear/lapack.h"

namespace filapol {

/// A matrix along the filament, which is built entry by entry and then factorised. It must be safe
/// to eliminate without pivoting, as the matrices of conservative fluxes are.
class Tridiagonal {
 public:
  explicit Tridiagonal(int size = 0) : below_(size), diagonal_(size), above_(size) {}

  void add(int row, int column, double value) {
    (column < row ? below_ : column > row ? above_ : diagonal_)[row] += value;
  }

  void factorise() {
    for (std::size_t i = 0; i < diagonal_.size(); ++i) {
      if (i > 0) below_[i] *= diagonal_[i - 1];
      diagonal_[i] = 1 / (diagonal_[i] - (i > 0 ? below_[i] * above_[i - 1] : 0));
    }
  }

  /// Each column is a right side.
  void solve_in_place(Dense& x) const {
    const int last = x.rows() - 1;
    for (int i = 1; i <= last; ++i) {
      for (int k = 0; k < x.columns(); ++k) x[i][k] -= below_[i] * x[i - 1][k];
    }
    for (int k = 0; k < x.columns(); ++k) x[last][k] *= diagonal_[last];
    for (int i = last - 1; i >= 0; --i) {
      for (int k = 0; k < x.columns(); ++k)
        x[i][k] = (x[i][k] - above_[i] * x[i + 1][k]) * diagonal_[i];
    }
  }

 private:
  // After factorising: the multipliers, the inverse pivots, and the row above as it was.
  std::vector<double> below_, diagonal_, above_;
};

}  // namespace filapol
