#pragma once

#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include "model/formula.h"

namespace filapol {

/// A number with its derivatives in so many directions, for forward automatic differentiation. It
/// is Eigen's, except that it starts as 0.
template <int directions>
struct DualIn : Eigen::AutoDiffScalar<Eigen::Matrix<double, directions, 1>> {
  using Slopes = Eigen::Matrix<double, directions, 1>;
  using Eigen::AutoDiffScalar<Slopes>::AutoDiffScalar;

  DualIn() : DualIn(0.0) {}
  DualIn(const Eigen::AutoDiffScalar<Slopes>& number) : Eigen::AutoDiffScalar<Slopes>(number) {}
};

using Dual = DualIn<8>;

/// As for plain numbers, so that a Formula can be evaluated over dual ones.
inline Dual operate(Formula::Operation operation, const Dual& a, const Dual& b) {
  using enum Formula::Operation;
  switch (operation) {
    case add: return a + b;
    case subtract: return a - b;
    case multiply: return a * b;
    case divide: return a / b;
    case power:
      if (b.derivatives().isZero(0)) return Eigen::pow(a, b.value());
      return Eigen::exp(b * Dual(Eigen::log(a)));
    case negate: return -a;
    case exp: return Eigen::exp(a);
    case log: return Eigen::log(a);
    case sqrt: return Eigen::sqrt(a);
    default: return a;
  }
}

}  // namespace filapol
