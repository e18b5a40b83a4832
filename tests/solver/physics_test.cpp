// Laws that hold whatever the parameters.

#include "exact/closed_form.h"
#include "solver/scheme/flux_lists.h"
#include "solver/scheme/measure.h"
#include "solver/steady/balance.h"
#include "solver/steady/steady.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using enum Observable;

MeshSize draw_mesh() { return {int(draw_uniform(2, 40)), int(draw_uniform(2, 30))}; }

bool agree(Estimate a, Estimate b) { return std::abs(a.value - b.value) <= a.error + b.error; }

RC_GTEST_PROP(Physics, EquilibriumIsFlatAndFreeOnAnyMesh, ()) {
  Parameters p = with_delta(draw_case(100), 1);
  p.v_F = 0;
  const Result result = solve_steady_on(p, draw_mesh(), Communicator::self());
  for (const Field& field :
       {result.profiles.filament, whole_membrane(result.profiles), result.profiles.bulk}) {
    RC_ASSERT(std::ranges::max(field.density) / std::ranges::min(field.density) - 1 < 1e-14);
  }
  RC_ASSERT(std::abs(result.observables.at(polarization).value - 1) < 1e-14);
  RC_ASSERT(result.observables.at(flux).value == 0);
  RC_ASSERT(result.observables.at(power).value == 0);
}

// The solver starts from equilibrium, so check apart that the fluxes themselves vanish there.
RC_GTEST_PROP(Physics, EveryFluxVanishesInEquilibrium, ()) {
  Parameters p = with_delta(draw_case(100), 1);
  p.v_F = 0;
  const Discretisation scheme(p, MeshFamily(p).mesh(draw_mesh()));
  const std::array one_way_fluxes{filament_circumference(p) * p.L * p.u_BF,
                                  membrane_area(p) * p.u_BM, p.u_FM * scheme.scale(1)};
  Fluxes{&scheme}.for_each([&](const auto& flux) {
    double net = 0;
    flux.for_each_derivative([&](Index /*i*/, double weight) { net += weight; });
    RC_ASSERT(std::abs(net) <=
              (flux.process.is_reaction ? 1e-14 * one_way_fluxes.at(flux.process.subject) : 0));
  });
}

RC_GTEST_PROP(Physics, WhatEntersACompartmentLeavesIt, ()) {
  const Parameters p = draw_case(30);
  const Discretisation scheme(p, MeshFamily(p).mesh(draw_mesh()));
  const State x = find_balance(scheme, Communicator::self()).state;
  const auto reactions = measure_totals(scheme, x, Communicator::self()).reactions;
  const double gross = 2 * (reactions[0].traffic + reactions[1].traffic + reactions[2].traffic);
  const double handed_over = reactions[2].flux;
  RC_ASSERT(std::abs(reactions[0].flux - handed_over) <= 1e-11 * gross);
  RC_ASSERT(std::abs(-reactions[1].flux - handed_over) <= 1e-11 * gross);
}

RC_GTEST_PROP(Physics, DensitiesAreNotNegativeBeforeExtrapolation, ()) {
  const Parameters p = draw_case(30);
  const MeshFamily family(p);
  const MeshSize unit = family.unit_size();
  const Discretisation scheme(p, family.mesh({4 * unit.axial, 4 * unit.radial}));
  const State x = find_balance(scheme, Communicator::self()).state;
  for (Index i = 0; i < scheme.layout().unknowns(); ++i) RC_ASSERT(x.density(i) >= 0);
}

RC_GTEST_PROP(Physics, PowerIsTheEntropyProduction, ()) {
  const Estimates found = solve(draw_case(30)).observables;
  RC_ASSERT(found.at(power).value > 0);
  RC_ASSERT(agree(found.at(power), found.at(entropy_production)));
  RC_ASSERT(found.at(entropy_production).error < 1e-4 * found.at(power).value);
}

RC_GTEST_PROP(Physics, UnitsOfLengthAndTimeDoNotMatter, ()) {
  const Parameters p = draw_case(10);
  const double length = *rc::gen::element(1e-9, 1e9, draw_logarithmic(1e-9, 1e9));
  const double time = *rc::gen::element(1e-9, 1e9, draw_logarithmic(1e-9, 1e9));
  const auto factor = [&](Dimension d) {
    return std::pow(length, d.length) * std::pow(time, d.time);
  };
  Parameters rescaled = p;
  for (const ParameterInfo& entry : paper_parameters) {
    rescaled.*entry.member *= factor(entry.kind.dimension);
  }
  const Estimates found = solve(rescaled).observables;
  for (const auto& [id, estimate] : solve(p).observables) {
    if (common_info(id).role == Role::budget) continue;
    const double back = found.at(id).value / factor(common_info(id).dimension);
    RC_ASSERT(std::abs(back - estimate.value) <= 1e-9 * std::abs(estimate.value));
  }
}

RC_GTEST_PROP(Physics, AnyDriftStaysFiniteAndRight, ()) {
  Parameters p = with_delta(draw_case(10), *rc::gen::element(1.0, 0.1));
  const double peclet = *rc::gen::element(1e6, draw_logarithmic(1e-3, 1e6));
  p.v_F = *rc::gen::element(0.0, 1e-12, peclet * p.D_F / p.L) * *rc::gen::element(1, -1);
  RC_LOG() << "v_F = " << p.v_F << ", u_MF = " << p.u_MF << "\n";
  const Result finite = solve(p);
  RC_ASSERT(finite.accuracy->missed.empty());
  RC_ASSERT(agree(finite.observables.at(power), finite.observables.at(entropy_production)));

  // A cytosol this fast takes the general path to the closed form's answer.
  p.D_B = 1e16;
  const Estimates found = solve(p).observables;
  const Estimates truth = closed_form_observables(p);
  for (const Observable id : {polarization, flux, power}) {
    RC_ASSERT(std::abs(found.at(id).value - truth.at(id).value) <=
              1e-6 * std::abs(truth.at(id).value));
  }
}

TEST(Physics, AStalledCycleMeetsAnAbsoluteFloor) {
  Parameters p = baseline();
  p.D_B = infinity;
  double low = 100;
  double high = 150;
  for (int step = 0; step < 50; ++step) {
    const double middle = (low + high) / 2;
    (closed_form_observables(with_delta(p, middle)).at(flux).value > 0 ? low : high) = middle;
  }
  EXPECT_NEAR(low, 126.99, 0.005);
  const Result result = solve(with_delta(p, low));
  EXPECT_THAT(result.accuracy->missed, testing::IsEmpty());
  EXPECT_LE(std::abs(result.observables.at(flux).value), result.accuracy->floors.at(flux));
  EXPECT_LT(result.accuracy->floors.at(flux), 1e-12);
  EXPECT_NEAR(result.observables.at(power).value, 2.64, 0.005);
}

}  // namespace
}  // namespace filapol::test
