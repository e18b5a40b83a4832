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
    const VectorXd residual = linearise(x, true).residual;
    return Evaluation{x[1] < x[0] * x[0] - 0.1 ? NAN : residual.squaredNorm(), residual};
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

TEST(LeastSquares, BendsItsStepsRoundACurvedValley) {
  int jacobians = 0;
  const auto local = [](const VectorXd& x) {
    return Linearisation{Vector2d(1000 * (x[1] - x[0] * x[0]), 10 * (1 - x[0])),
                         Eigen::Matrix2d{{-2000 * x[0], 1000}, {-10, 0}}};
  };
  const LeastSquares narrow{[&](const VectorXd& x) {
                              return Evaluation{local(x).residual.squaredNorm(), local(x).residual};
                            },
                            [&](const VectorXd& x, bool /*precisely*/) {
                              ++jacobians;
                              return local(x);
                            },
                            Vector2d(-5, -5), Vector2d(5, 5)};
  EXPECT_LT((minimise(narrow, Vector2d(-1, 1), 0.01).x - Vector2d(1, 1)).norm(), 0.03);
  EXPECT_LT(jacobians, 20);
}

TEST(LeastSquares, TurnsToThePreciseJacobianIfTheRoughOneMisleads) {
  const auto residual = [](const VectorXd& x) { return Vector2d(10 * (x[0] - 1), 3); };
  const LeastSquares problem{[&](const VectorXd& x) {
                               return Evaluation{residual(x).squaredNorm(), residual(x)};
                             },
                             [&](const VectorXd& x, bool precisely) {
                               return Linearisation{residual(x), Vector2d(10, precisely ? 0 : 20)};
                             },
                             VectorXd::Constant(1, -5), VectorXd::Constant(1, 5)};
  const Minimum found = minimise(problem, VectorXd::Constant(1, 0.8), 0.01);
  EXPECT_TRUE(found.converged);
  EXPECT_NEAR(found.x[0], 1, 0.01);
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
