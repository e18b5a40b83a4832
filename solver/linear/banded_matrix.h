#pragma once

#include <vector>

#include <Eigen/Core>

namespace filapol {

/// A matrix whose entries lie within `reach` of the diagonal, with LAPACK's LU factorisation.
class BandedMatrix {
 public:
  BandedMatrix(int size, int reach)
      : reach_(reach), bands_(Eigen::MatrixXd::Zero(3 * reach + 1, size)), pivots_(size) {}

  void add(int row, int column, double value) {
    bands_(2 * reach_ + row - column, column) += value;
  }

  /// Throws Unsolvable if it is singular.
  void factorise();

  /// Call `factorise` first.
  void solve_in_place(Eigen::VectorXd& x) const;

 private:
  int reach_;
  Eigen::MatrixXd bands_;  ///< with room for the fill from pivoting
  std::vector<int> pivots_;
};

}  // namespace filapol
