#include "model/groups.h"
#include "solver/steady/ladder.h"
#include "solver/steady/root.h"
#include "solver/transient/evolution.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

using enum Observable;

Parameters crowded(Parameters p, double copies) {
  p.copies = copies;
  p.capacity = microtubule_capacity;
  return p;
}

TEST(Exclusion, MatchesTheTableWithinItsErrors) {
  for (const ReferenceRow& row : reference_table("exclusion.csv")) {
    const Result result =
        solve(crowded(reference_case(row.name + "_DB60").parameters(), row.at("copies")), 1e-4);
    for (const auto& [id, truth] : row.observables()) {
      const auto [value, error] = result.observables.at(id);
      EXPECT_LE(error, 1e-4 * truth);
      EXPECT_NEAR(value, truth, error + 2e-5 * truth) << row.name << " " << common_info(id).name;
    }
  }
}

TEST(Exclusion, FewCopiesGiveTheLinearResult) {
  const Result linear = solve(baseline(), 1e-8);
  const Result dilute = solve(crowded(baseline(), 1e-4), 1e-8);
  for (const Observable id : {polarization, flux, power, fraction_filament})
    EXPECT_THAT(dilute.observables.at(id).value,
                RelativelyNear(linear.observables.at(id).value, 1e-7));
}

TEST(Exclusion, ASpotOnTheSideOfARodKeepsItsWidthWithFewCopies) {
  Parameters p = baseline();
  p.shape = Shape::rod;
  p.R = 0.5;
  p.D_M = 1;
  p.k_MB = 0.05;
  const double width = at(solve(p), spot_half_width);
  ASSERT_GT(width, p.R);
  EXPECT_THAT(at(solve(crowded(p, 1e-3), 1e-4), spot_half_width), RelativelyNear(width, 1e-4));
}

TEST(Exclusion, EquilibriumIsLangmuirs) {
  Parameters p = crowded(baseline(), 1e6);
  p.v_F = 0;
  const Result result = solve_with_profiles(p, 1e-4);
  const double odds = filament_circumference(p) * p.u_BF / p.k_FB * occupancy_per_density(p) *
                      result.observables.at(fraction_bulk).value / bulk_volume(p);
  for (const double f : result.profiles.filament.density)
    EXPECT_NEAR(occupancy_per_density(p) * f, odds / (1 + odds), 1e-11);
  EXPECT_NEAR(result.observables.at(polarization).value, 1, 1e-11);
  EXPECT_EQ(result.observables.at(power).value, 0);
  EXPECT_THAT(result.accuracy->missed, testing::IsEmpty());
}

TEST(Exclusion, WithoutUnbindingTheCytosolEmpties) {
  for (const double u_MF : {0.0, 20.0}) {
    Parameters p = crowded(baseline(), 1e5);
    p.k_FB = p.k_MB = 0;
    p.u_MF = u_MF;
    const Result result = solve(p, 1e-4);
    EXPECT_THAT(result.accuracy->missed, testing::IsEmpty());
    EXPECT_EQ(result.observables.at(fraction_bulk).value, 0);
    EXPECT_TRUE(std::isnan(result.observables.at(polarization).value));
    EXPECT_EQ(result.observables.at(fraction_filament).value > 0, u_MF > 0);
  }
}

TEST(Exclusion, ConvergesFromOneCopyToTenMillion) {
  for (const char* name : {"baseline_DB60", "binding_DB60"}) {
    for (const double v_F : {-0.5, 0.0, 0.5}) {
      for (int step = 0; step <= 14; ++step) {
        Parameters p = crowded(reference_case(name).parameters(), std::pow(10, step / 2.0));
        p.v_F = v_F;
        EXPECT_THAT(solve(p, 1e-4).accuracy->missed, testing::IsEmpty())
            << name << " " << v_F << " " << p.copies;
      }
    }
  }
}

TEST(Exclusion, StartsFinerWhereTheCoarsestMeshHasNoSolution) {
  const Parameters p = crowded({.r = 0.012,
                                .R = 0.21,
                                .L = 1720,
                                .D_F = 0.044,
                                .v_F = 0.117,
                                .D_M = 0.11,
                                .D_B = 0.08,
                                .u_BF = 110,
                                .k_FB = 2.4,
                                .u_BM = 0.12,
                                .k_MB = 0.0051,
                                .u_FM = 0.65,
                                .u_MF = 2000},
                               54444);
  Ladder ladder(p, Communicator::self());
  while (ladder.levels().size() < Ladder::fewest_levels) ladder.climb();
  EXPECT_GT(ladder.levels().front().size.cells(), Ladder::size_of(ladder.family(), 0).cells());
  EXPECT_THAT(solve(p, 1e-4).accuracy->missed, testing::IsEmpty());
}

// On one mesh, Newton's method here fails while the shock is still hundreds of its widths away.
TEST(Exclusion, EveryMeshOfALadderIsCentredOnItsFront) {
  const Parameters p =
      crowded({2.468526e-01, 8.354217e+00, 1.762605e+01, 2.072987e-04, 6.027330e+00, 7.803337e+00,
               3.739176e+00, 5.063036e+01, 5.414914e-01, 1.636848e-02, 2.588142e-02, 2.062398e-03,
               7.317588e+00},
              1.617202e+05);
  Ladder ladder(p, Communicator::self());
  while (ladder.levels().size() < Ladder::fewest_levels) ladder.climb();
  for (const Level& level : ladder.levels())
    EXPECT_NEAR(level.shocks.at(0), find_shocks(p, level.profiles).at(0), 0.01 * shock_width(p));
}

RC_GTEST_PROP(Exclusion, KeepsItsBoundsAndTheEntropyIdentity, ()) {
  const Parameters p = crowded(draw_case(10), draw_logarithmic(1e3, 1e7));
  const Result result = solve_with_profiles(p, 1e-4);
  RC_ASSERT(result.accuracy->missed.empty());
  const auto [least, most] = std::ranges::minmax(result.profiles.filament.density);
  RC_ASSERT(least >= 0);
  RC_ASSERT(occupancy_per_density(p) * most <= 1 + 1e-15);
  RC_ASSERT(std::ranges::is_sorted(result.profiles.z));
  const Estimate supplied = result.observables.at(power);
  const Estimate produced = result.observables.at(entropy_production);
  RC_ASSERT(std::abs(supplied.value - produced.value) <= supplied.error + produced.error);
}

TEST(Exclusion, EvolvesToTheSameSteadyState) {
  const Parameters p = crowded(baseline(), 1e5);
  const Values steady = values_of(solve(p, 1e-5).observables);
  for (const Start& start : {Start{}, Start{.kind = Start::Kind::steady, .bleach = 2}}) {
    const Result last =
        evolve_through(p, start, std::array{2.0, 500.0}, 1e-4, Communicator::self()).back();
    EXPECT_NEAR(last.observables.at(total).value, 1, 1e-10);
    for (const Observable id : {polarization, flux, power, tip_occupancy})
      EXPECT_THAT(last.observables.at(id).value, RelativelyNear(steady.at(id), 1e-4));
  }
}

}  // namespace
}  // namespace filapol::test
