#include "fitting/sqp.h"

#include <gtest/gtest.h>

namespace filapol::test {
namespace {

/// x + y on the unit disc, and a second constraint that is far from binding.
Jet on_disc(const Eigen::VectorXd& x) {
  return {Eigen::Vector3d(x.sum(), x.squaredNorm() - 1, x[0] - 5),
          Eigen::Matrix<double, 3, 2>{{1, 1}, {2 * x[0], 2 * x[1]}, {1, 0}}};
}

NonlinearProgram disc_program() {
  return {on_disc, Eigen::Vector2d(-0.6, -2), Eigen::Vector2d(2, 2), Eigen::Vector2d(1e-9, 1e-9)};
}

TEST(Sqp, EndsOnAConstraintAndABoundWithTheirMultiplier) {
  const Eigen::VectorXd x = minimise(disc_program(), Eigen::Vector2d(0.1, 0.2), 1e-12);
  EXPECT_NEAR(x[0], -0.6, 1e-8);
  EXPECT_NEAR(x[1], -0.8, 1e-8);
  const Eigen::VectorXd multipliers = lagrange_multipliers(on_disc(x), {0}, {1});
  EXPECT_NEAR(multipliers[0], 1 / 1.6, 1e-7);
  EXPECT_EQ(multipliers[1], 0);
  EXPECT_EQ(lagrange_multipliers(on_disc(-x), {0}, {1})[0], 0);
}

TEST(Sqp, BacksAwayFromNaNAndPassesOnExceptions) {
  NonlinearProgram program = disc_program();
  program.functions = [](const Eigen::VectorXd& x) {
    return on_disc(x * (x[1] < -0.85 ? NAN : 1));
  };
  EXPECT_NEAR(minimise(program, Eigen::Vector2d(0, 0), 1e-12)[1], -0.8, 1e-6);
  program.functions = [](const Eigen::VectorXd&) -> Jet { throw std::domain_error("no"); };
  EXPECT_THROW(minimise(program, Eigen::Vector2d(0, 0), 1e-12), std::domain_error);
}

}  // namespace
}  // namespace filapol::test
