#include "fitting/least_squares.h"

#include <gtest/gtest.h>

namespace filapol::test {
namespace {

using Eigen::Vector2d;
using Eigen::VectorXd;

/// Rosenbrock's valley, which cannot be evaluated well below its floor.
LeastSquares valley(const Vector2d& upper, int& failures) {
  const auto linearise = [](const VectorXd& x, bool /*precisely*/) {
    return Linearisation{Vector2d(100 * (x[1] - x[0] * x[0]), 10 * (1 - x[0])),
                         Eigen::Matrix2d{{-200 * x[0], 100}, {-10, 0}}};
  };
  const auto cost = [=, &failures](const VectorXd& x) {
    failures += x[1] < x[0] * x[0] - 0.1 ? 1 : 0;
    return x[1] < x[0] * x[0] - 0.1 ? NAN : linearise(x, true).residual.squaredNorm();
  };
  return {cost, linearise, Vector2d(-5, -5), upper};
}

TEST(LeastSquares, FollowsAValleyPastPointsThatFail) {
  int failures = 0;
  const Minimum found = minimise(valley({5, 5}, failures), Vector2d(-0.2, 0.04), 1e-10);
  EXPECT_TRUE(found.converged);
  EXPECT_LT((found.x - Vector2d(1, 1)).norm(), 1e-5);
  EXPECT_GT(failures, 0);
}

TEST(LeastSquares, StopsOnABoundAndSaysHowHardItPresses) {
  int failures = 0;
  const Minimum found = minimise(valley({0.5, 5}, failures), Vector2d(-1.2, 1), 1e-8);
  EXPECT_TRUE(found.converged);
  EXPECT_EQ(found.x[0], 0.5);
  EXPECT_NEAR(found.x[1], 0.25, 1e-5);
  EXPECT_NEAR(found.multipliers[0], -100, 0.1);
}

}  // namespace
}  // namespace filapol::test
