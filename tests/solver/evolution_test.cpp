#include "solver/transient/evolution.h"

#include "solver/steady/ladder.h"
#include "solver/transient/track.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

using enum Observable;

std::vector<Result> evolve(const Parameters& p, const Start& start, std::vector<double> times,
                           double tolerance = 1e-4) {
  return evolve_through(p, start, times, tolerance, Communicator::self());
}

std::vector<double> table_times() {
  std::vector<double> times;
  for (const ReferenceRow& row : reference_table("transient.csv"))
    times.push_back(std::stod(row.name));
  return times;
}

TEST(Evolving, MatchesTheTableFromAUniformCytosol) {
  const std::vector<Result> frames = evolve(baseline(), {}, table_times());
  for (std::size_t n = 0; const ReferenceRow& row : reference_table("transient.csv")) {
    const Result& frame = frames[n++];
    for (const Observable id : {polarization, flux, fraction_filament, fraction_membrane}) {
      const double truth = row.at(common_info(id).name);
      EXPECT_THAT(at(frame, id), RelativelyNear(truth, 1e-4)) << row.name;
      EXPECT_NEAR(at(frame, id), truth, frame.observables.at(id).error + 1e-5 * truth) << row.name;
    }
  }
}

TEST(Evolving, MayEndWhereItStarts) {
  EXPECT_NEAR(at(evolve(small_box(), {}, {0}).at(0), fraction_bulk), 1, 1e-9);
}

TEST(Evolving, MatchesTheTableAfterABleach) {
  const std::vector<Result> frames =
      evolve(baseline(), {.kind = Start::Kind::steady, .bleach = 2}, table_times());
  for (std::size_t n = 0; const ReferenceRow& row : reference_table("transient.csv"))
    EXPECT_NEAR(at(frames[n++], recovery), row.at("recovery"), 1e-4) << row.name;
}

TEST(Evolving, KeepsTheTotalAndLosesRelativeEntropyUntilItIsSteady) {
  Parameters reversed = small_box();
  reversed.v_F *= -1;
  Parameters mixed = baseline();
  mixed.D_B = infinity;
  for (const Parameters& p : {baseline(), reversed, mixed, small_rod()}) {
    const std::vector<Result> frames = evolve(p, {}, {0, 0.1, 0.3, 1, 3, 10, 30, 100, 1000});
    double before = infinity;
    for (const Result& frame : frames) {
      EXPECT_THAT(frame.accuracy->missed, testing::IsEmpty());
      EXPECT_NEAR(at(frame, total), 1, 1e-10);
      EXPECT_LE(at(frame, relative_entropy), before * (1 + 1e-4) + 1e-10);
      before = at(frame, relative_entropy);
    }
    EXPECT_LT(before, 1e-10);
    const Result steady = solve(p);
    for (const Observable id : {polarization, flux, power, fraction_filament})
      EXPECT_THAT(at(frames.back(), id), RelativelyNear(at(steady, id), 1e-4));
  }
}

TEST(Evolving, ErrorBarsCoverATighterRun) {
  Parameters p = small_box();
  p.D_F /= 10;
  const std::vector<Result> loose = evolve(p, {}, {0.05, 0.5, 2}, 1e-3);
  const std::vector<Result> tight = evolve(p, {}, {0.05, 0.5, 2}, 1e-6);
  for (std::size_t n = 0; n < loose.size(); ++n) {
    for (const Observable id : {polarization, flux, power, fraction_membrane})
      EXPECT_NEAR(at(loose[n], id), at(tight[n], id), loose[n].observables.at(id).error);
  }
}

TEST(Evolving, AMotorSwitchedOffLetsTheSpotFadeToEquilibrium) {
  Parameters off = baseline();
  off.v_F = 0;
  const Start start{.kind = Start::Kind::stored, .stored = solve_with_profiles(baseline())};
  const std::vector<Result> frames = evolve(off, start, {0, 500});
  EXPECT_THAT(at(frames[0], polarization), RelativelyNear(at(start.stored, polarization), 1e-4));
  EXPECT_NEAR(at(frames[1], polarization), 1, 1e-4);
}

/// On one mesh. Returns the largest relative difference, and whether the first track has stepped.
std::pair<double, bool> leap_against_steps(const Parameters& p, const Start& start, double time,
                                           std::size_t level) {
  const MeshFamily family = family_for(p, start, time, {});
  const auto observe = [&](bool by_steps, double tolerance) {
    Track track(p, start, family, Ladder::size_of(family, level), tolerance,
                window_for_frames(time), {});
    if (by_steps) track.take_steps();
    while (track.time() < time) track.step(time);
    return std::pair{track.level().observables, track.takes_steps()};
  };
  const auto [found, has_stepped] = observe(false, 1e-6);
  const Values stepped = observe(true, 1e-8).first;
  double worst = 0;
  for (const Observable id :
       {polarization, fraction_filament, fraction_membrane, filament_tip_density})
    worst = std::max(worst, std::abs(found.at(id) / stepped.at(id) - 1));
  return {worst, has_stepped};
}

TEST(Evolving, ALinearCellNeedsNoSteps) {
  for (const Parameters& p : {baseline(), small_rod()})
    EXPECT_THAT(leap_against_steps(p, {}, 2, 2), testing::Pair(testing::Lt(1e-6), false));
}

// The membrane holds 1e-9 of what it will, which would be lost in the steady state's rounding.
TEST(Evolving, ANearlyEmptyCompartmentKeepsItsDigits) {
  Parameters p = baseline();
  p.k_MB = 1e-7;
  EXPECT_LT(leap_against_steps(p, {}, 1e-5, 1).first, 1e-5);
}

// Its Hessenberg matrix is so far from normal that the sum over eigenvectors is 4% off.
TEST(Evolving, AFilamentThatDrainsIsNotTakenFromItsEigenvectors) {
  Parameters p = baseline();
  p.u_BF = 0;
  const Start start{.kind = Start::Kind::stored_steady, .stored = solve_with_profiles(baseline())};
  EXPECT_LT(leap_against_steps(p, start, 4, 4).first, 1e-4);
}

RC_GTEST_PROP(Evolving, LeapsAndStepsAgree, ()) {
  RC_ASSERT(leap_against_steps(draw_case(10), {}, draw_logarithmic(0.01, 100), 0).first < 3e-5);
}

TEST(Evolving, StepsAreOfOrderFour) {
  const Parameters p = small_box();
  Dynamics dynamics({p, MeshFamily(p).mesh({8, 6})});
  const auto run = [&](Trajectory path, double until, std::optional<double> tolerance) {
    TimeStepper stepper(dynamics, tolerance);
    while (path.time < until) stepper.step(path, until);
    return path;
  };
  State uniform{GhostedVector(dynamics.scheme().layout().ghosted())};
  for (Index i = 0; i < uniform.values.range().end; ++i) uniform.values[i] = 1;
  const State smooth = run({uniform, 0, 1e-6}, 0.5, 1e-10).x;
  const auto center_after = [&](int steps) {
    return run({smooth, 0, 0.5 / steps}, 0.5, std::nullopt).x.values[0];
  };
  EXPECT_NEAR(
      std::log2((center_after(16) - center_after(32)) / (center_after(32) - center_after(64))), 4,
      0.2);
}

}  // namespace
}  // namespace filapol::test
