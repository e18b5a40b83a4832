// The three linear solvers share nothing but the scheme, so each checks the others.
#include "model/readout.h"
#include "solver/linear/radial_modes.h"
#include "solver/scheme/measure.h"
#include "solver/steady/balance.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

Values observables_by(LinearMethod method, const Discretisation& scheme) {
  const Communicator self = Communicator::self();
  return observe(scheme.cell(),
                 measure_totals(scheme, find_balance(scheme, method, self).state, self));
}

RC_GTEST_PROP(LinearSolvers, AgreeOnRandomCases, ()) {
  const Parameters p = draw_case(10);
  const Discretisation scheme(
      p, MeshFamily(p).mesh({int(draw_uniform(2, 40)), int(draw_uniform(2, 25))}));
  const Values expected = observables_by(LinearMethod::sparse_lu, scheme);
  for (const LinearMethod method : {LinearMethod::separable, LinearMethod::multigrid}) {
    const Values found = observables_by(method, scheme);
    for (const Observable id : {Observable::polarization, Observable::fraction_filament})
      RC_ASSERT(std::abs(found.at(id) / expected.at(id) - 1) < 1e-9);
  }
}

void expect_agreement_on_a_time_step(const Parameters& p, Harmonic harmonic) {
  const Discretisation scheme(p, MeshFamily(p).mesh({17, 9}), {}, harmonic);
  GhostedVector right_side(scheme.layout().ghosted());
  for (Index i = 0; i < right_side.range().end; ++i) right_side[i] = 1 + i % 3;
  const auto solve_by = [&](LinearMethod method) {
    const auto solver = std::make_unique<LinearSolver>(method, scheme, Communicator::self());
    solver->factorise(7);
    return solver->solve(right_side);
  };
  const GhostedVector expected = solve_by(LinearMethod::sparse_lu);
  const GhostedVector found = solve_by(LinearMethod::separable);
  for (Index i = 0; i < right_side.range().end; ++i)
    ASSERT_THAT(found[i], RelativelyNear(expected[i], 1e-9));
}

TEST(LinearSolvers, AgreeOnTheMatrixOfATimeStep) {
  expect_agreement_on_a_time_step(baseline(), {});
  expect_agreement_on_a_time_step(baseline(), {.order = 3});
  expect_agreement_on_a_time_step(small_rod(), {});
  expect_agreement_on_a_time_step(small_rod(), {.order = 1});
}

double distance_from_orthonormal(const Axis& s) {
  const RowMatrix shapes = RadialModes(s).shapes();
  const auto areas = Eigen::VectorXd::Map(s.sizes.data(), std::ssize(s.sizes));
  RowMatrix products = shapes.transpose() * areas.asDiagonal() * shapes;
  products.diagonal().array() -= 1;
  return products.norm();
}

RC_GTEST_PROP(RadialModes, AreOrthonormal, ()) {
  const Mesh mesh = MeshFamily(draw_case(100)).mesh({2, int(draw_uniform(2, 80))});
  RC_ASSERT(distance_from_orthonormal(mesh.s) < 1e-12);
}

TEST(RadialModes, SurviveAPivotOfZero) {
  EXPECT_LT(distance_from_orthonormal(straight_axis({0, 1, 2})), 1e-14);
  // Dhillon & Parlett's bound is n ε over the least relative gap, here from 2 + √3 to 4.
  EXPECT_LT(distance_from_orthonormal(straight_axis({0, 1, 2, 3, 4, 5, 6})),
            7 * std::numeric_limits<double>::epsilon() / ((2 - std::numbers::sqrt3) / 4));
}

}  // namespace
}  // namespace filapol::test
