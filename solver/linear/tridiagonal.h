#pragma once

#include <cstdlib>
#include <stdexcept>

#include <Eigen/Core>

namespace filapol {

/// A matrix along the filament, built entry by entry and solved by the Thomas algorithm. It needs
/// no pivoting, since the fluxes are conservative, and sweeps all right sides together, row by row.
/// LAPACK's dgttrf always pivots, and dgttrs takes one column at a time.
class Tridiagonal {
 public:
  explicit Tridiagonal(int size = 0) : bands_(Eigen::ArrayX3d::Zero(size, 3)) {}

  void add(int row, int column, double value) {
    if (std::abs(column - row) > 1) throw std::logic_error("a flux skips a node of the filament");
    bands_(row, 1 + column - row) += value;
  }

  /// sum += factor · this · x
  template <class Dense>
  void add_product(double factor, const Dense& x, Dense& sum) const {
    const int last = int(x.rows()) - 1;
    for (int i = 0; i <= last; ++i) {
      sum.row(i) += factor * bands_(i, 0) * x.row(std::max(i - 1, 0)) +
                    factor * bands_(i, 1) * x.row(i) +
                    factor * bands_(i, 2) * x.row(std::min(i + 1, last));
    }
  }

  /// x ← this · x. Unlike `add_product`, this needs no second dense matrix.
  template <class Dense>
  void multiply_in_place(Dense& x) const {
    const int last = int(x.rows()) - 1;
    auto above = x.row(0).eval();
    auto here = above;
    for (int i = 0; i <= last; ++i) {
      here = x.row(i);
      x.row(i) =
          bands_(i, 0) * above + bands_(i, 1) * here + bands_(i, 2) * x.row(std::min(i + 1, last));
      above.swap(here);
    }
  }

  /// LU in place. The lower band becomes the multipliers, and the diagonal the inverse pivots.
  void factorise() {
    for (int i = 0; i < bands_.rows(); ++i) {
      if (i > 0) bands_(i, 0) *= bands_(i - 1, 1);
      bands_(i, 1) = 1 / (bands_(i, 1) - (i > 0 ? bands_(i, 0) * bands_(i - 1, 2) : 0));
    }
  }

  /// Solves for each column of x as a right side. Call `factorise` first.
  template <class Dense>
  void solve_in_place(Dense& x) const {
    const int last = int(x.rows()) - 1;
    for (int i = 1; i <= last; ++i) x.row(i) -= bands_(i, 0) * x.row(i - 1);
    x.row(last) *= bands_(last, 1);
    for (int i = last - 1; i >= 0; --i)
      x.row(i) = (x.row(i) - bands_(i, 2) * x.row(i + 1)) * bands_(i, 1);
  }

 private:
  Eigen::ArrayX3d bands_;  ///< below, on and above the diagonal
};

}  // namespace filapol
