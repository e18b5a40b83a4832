#pragma once

#include <cstddef>
#include <span>
#include <vector>

// The dense linear algebra that the separable solver needs, from BLAS and LAPACK.

namespace filapol {

/// A dense matrix, stored row by row.
class Dense {
 public:
  Dense() = default;
  Dense(int rows, int columns)
      : rows_(rows), columns_(columns), values_(std::size_t(rows) * columns) {}

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  double* operator[](int row) { return values_.data() + std::size_t(row) * columns_; }
  const double* operator[](int row) const { return values_.data() + std::size_t(row) * columns_; }

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
};

/// a b
Dense product(const Dense& a, const Dense& b);
/// a bᵀ
Dense product_with_transpose(const Dense& a, const Dense& b);

/// An LU factorisation with pivoting. A singular matrix gives solutions that are not finite.
class DenseLu {
 public:
  DenseLu() = default;
  explicit DenseLu(Dense square);

  void solve_in_place(std::span<double> right_side) const;

 private:
  Dense factors_;
  std::vector<int> pivots_;
};

struct SingularPairs {
  std::vector<double> values;  ///< in descending order, each to full relative accuracy
  Dense vectors;               ///< the right singular vectors, one in each column
};

/// Of the square matrix with this diagonal, and this row above it.
SingularPairs bidiagonal_svd(std::vector<double> diagonal, std::vector<double> above);

}  // namespace filapol
