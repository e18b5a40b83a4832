// The three linear solvers share nothing but the scheme, so each checks the others.
#include "model/readout.h"
#include "solver/dynamics/dynamics.h"
#include "solver/linear/axis_modes.h"
#include "solver/linear/separable_bulk.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"
#include "solver/scheme/states.h"
#include "solver/steady/balance.h"
#include "support/random_cases.h"
#include "support/random_networks.h"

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

/// A network whose bulk separates, on a small mesh. A third of the rods are whole.
Discretisation draw_separable_scheme(DrawnNetwork network) {
  network.geometry.mirror = !is_rod(network.geometry) || draw_uniform(0, 3) > 1;
  const Cell drawn = network.cell();
  for (int n = 0; auto& [name, reaction] : network.text.reactions) {
    if (drawn.reactions[n++].site == Site::bulk) reaction.zone = {};
  }
  const Cell cell = network.cell();
  RC_PRE(has_separable_bulk(cell));
  const MeshFamily family(cell);
  return {cell, family.mesh(family.unit_size())};
}

void require_close(const GhostedVector& found, const GhostedVector& expected) {
  RC_ASSERT((as_vector(found) - as_vector(expected)).norm() < 1e-8 * as_vector(expected).norm());
}

void require_agreement_on_a_time_step(const Discretisation& symmetric) {
  const Discretisation scheme = symmetric.in(
      {int(draw_uniform(0, 3)), is_mirrored_rod(symmetric.cell()) && draw_uniform(0, 2) > 1});
  State x{GhostedVector(scheme.layout().ghosted())};
  GhostedVector right_side = protein_weights(scheme);
  for (const Index i : right_side.indices()) right_side[i] *= x.values[i] = 0.1 * (1 + i % 3);
  const double shift = draw_logarithmic(0.01, 100);
  const auto solve_by = [&](LinearMethod method) {
    LinearSolver solver(method, scheme, Communicator::self());
    solver.factorise(jacobian_at(scheme, x), shift);
    return solver.solve(right_side);
  };
  require_close(solve_by(LinearMethod::separable), solve_by(LinearMethod::sparse_lu));
}

RC_GTEST_PROP(LinearSolvers, AgreeOnATimeStepOfRandomNetworks, ()) {
  require_agreement_on_a_time_step(draw_separable_scheme(draw_network(true)));
}

RC_GTEST_PROP(LinearSolvers, AgreeOnATimeStepWithFeedbackOnTheWalls, ()) {
  require_agreement_on_a_time_step(draw_separable_scheme(draw_nonlinear_network(true)));
}

// One solve must do, since refinement would hide a preconditioner that is only roughly right.
RC_GTEST_PROP(LinearSolvers, FindTheNullVectorOfRandomNetworksFromAnyPin, ()) {
  const Discretisation scheme = draw_separable_scheme(draw_network(false));
  const auto pin = Index(draw_uniform(0, scheme.layout().unknowns()));
  const auto null_vector_by = [&](LinearMethod method) {
    LinearSolver solver(method, scheme, Communicator::self(), {pin});
    solver.factorise(0);
    const Eigen::VectorXd x = as_vector(solver.null_vector());
    return as_state(x / x.sum()).values;
  };
  require_close(null_vector_by(LinearMethod::separable), null_vector_by(LinearMethod::sparse_lu));
}

double distance_from_orthonormal(const Axis& s) {
  const RowMatrix shapes = radial_modes(s).shapes;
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
