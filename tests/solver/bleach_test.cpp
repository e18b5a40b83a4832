#include "solver/dynamics/time_stepper.h"
#include "solver/transient/angular_sum.h"
#include "solver/transient/evolution.h"
#include "solver/transient/krylov.h"
#include "solver/transient/track.h"
#include "support/random_cases.h"
#include "support/random_networks.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

using enum Observable;

std::vector<Result> bleach(const Cell& cell, double reach, bool half, std::vector<double> times,
                           double tolerance = 1e-4) {
  return evolve_through(cell, {.kind = Start::Kind::steady, .bleach = reach, .half = half}, times,
                        tolerance, Communicator::self());
}

TEST(Bleaching, MatchesTheTableOfRodsWithinItsErrors) {
  const std::vector<ReferenceRow> table = reference_table("rod_recovery.csv");
  for (const auto& rows : {std::span(table).first(6), std::span(table).last(6)}) {
    const Parameters p = reference_case(rows[0].name, Shape::rod).parameters();
    std::vector<double> times;
    for (const ReferenceRow& row : rows) times.push_back(row.at("time"));
    for (const bool half : {false, true}) {
      for (std::size_t n = 0; const Result& frame : bleach(p, rows[0].at("bleach"), half, times)) {
        const auto [value, error] = frame.observables.at(recovery);
        EXPECT_LT(error, 1e-4);
        EXPECT_NEAR(value, rows[n++].at(half ? "half" : "whole"), std::min(1e-4, error + 1e-5));
      }
    }
  }
}

TEST(Bleaching, TheRuleForTheOrdersSumsEveryGaussian) {
  for (const double tolerance : {1e-3, 3e-5, 1e-6, 1e-8, 1e-11}) {
    const std::vector<WeightedOrder> rule = angular_sum_rule(tolerance);
    for (double a = 1e-9; a < 50; a *= 1.37) {
      double error = 0;
      for (const auto [n, weight] : rule) error += weight * std::exp(-a * n * n);
      for (double n = 2 * std::ceil(3.2 / std::sqrt(a)) + 1; n > 0; n -= 2)
        error -= 4 * std::exp(-a * n * n) / std::pow(std::numbers::pi * n, 2);
      ASSERT_LT(std::abs(error), 2 * tolerance) << "a = " << a << ", tolerance " << tolerance;
    }
  }
}

TEST(Bleaching, TheRecoveryAloneIsThatOfTheWholeState) {
  const Parameters p = small_rod();
  const Start start{.kind = Start::Kind::steady, .bleach = 0.7, .half = true};
  const MeshFamily family = family_for(p, start, 0.01, {});
  Track track(p, start, family, 2 * family.unit_size(), 1e-6, window_for_frames(0.01), {});
  for (const double time : {0.01, 0.3, 5.0, 400.0}) {
    const Visible state = track.bleach().at(time);
    EXPECT_NEAR(track.bleach().recovery_at(time),
                track.bleach().recovery(state.near, state.unevenness), 1e-6);
  }
}

TEST(Bleaching, AnotherProteinThatItNeverMeetsChangesNothing) {
  NetworkText text{
      .states = {{"free", {Compartment::bulk, "0.2"}}, {"bound", {Compartment::membrane, "0.25"}}},
      .reactions = {{"binding", {"free <-> bound", "0.3", "1.6"}}}};
  const Result alone = bleach(cell_of(text, {0, 3, 2}), 0.8, false, {1})[0];
  text.proteins = {{"A", {"4000"}}, {"B", {"600"}}};
  for (auto& [name, state] : text.states) state.of = {"A"};
  text.states["other"] = {.in = Compartment::membrane, .D = "1", .of = {"B"}};
  const Result beside = bleach(cell_of(text, {0, 3, 2}), 0.8, false, {1})[0];
  EXPECT_TRUE(overlap(alone.observables.at(recovery), beside.observables.at(recovery)));
}

// Motors that pile the protein up e¹⁰⁰-fold leave the membrane the same shape as at e³⁰.
TEST(Bleaching, FollowsAPatchThatHoldsNextToNoneOfTheProtein) {
  const auto recovery_under = [](const std::string& speed) {
    const NetworkText text{.states = {{"free", {Compartment::bulk, "5"}},
                                      {"bound", {Compartment::membrane, "0.3"}},
                                      {"trapped", {Compartment::filament, "0.01", speed}}},
                           .reactions = {{"binding", {"free <-> bound", "0.02", "1"}},
                                         {"handover", {"bound <-> trapped", "1e-3", "1e-3"}}}};
    return at(bleach(cell_of(text, {0.0125, 2, 2.5}), 0.8, false, {1})[0], recovery);
  };
  EXPECT_NEAR(recovery_under("-0.4"), recovery_under("-0.12"), 1e-4);
}

// Or the meshes of an evolution would mix leaps and steps, whose errors it cannot tell apart.
TEST(Bleaching, ATrackTakesStepsWhenToldAndAfterItIsRestored) {
  const Parameters p = small_rod();
  const Start start{.kind = Start::Kind::steady, .bleach = 1};
  const MeshFamily family = family_for(p, start, 1, {});
  const auto begin = [&] {
    return Track(p, start, family, family.unit_size(), 1e-6, window_for_frames(1), {});
  };
  const auto recovery_of = [](Track& track, double time) {
    while (track.time() < time) track.step(time);
    return track.level().observables.at(recovery);
  };
  Track leaping = begin();
  Track stepping = begin();
  stepping.take_steps();
  const double difference = recovery_of(stepping, 1) - recovery_of(leaping, 1);
  EXPECT_THAT(std::abs(difference), testing::AllOf(testing::Gt(0), testing::Lt(1e-5)));
  EXPECT_FALSE(leaping.takes_steps());
  Track restored = begin();
  restored.restore(stepping.save());
  EXPECT_EQ(recovery_of(restored, 2), recovery_of(stepping, 2));
}

TEST(Bleaching, KrylovWindowsAgreeWithTimeStepsInEveryHarmonic) {
  const Parameters p = small_rod();
  for (const Harmonic harmonic : {Harmonic{}, {0, true}, {1, false}, {5, true}}) {
    Dynamics dynamics({p, MeshFamily(p).mesh({10, 6}), {}, harmonic});
    const Layout& layout = dynamics.scheme().layout();
    Trajectory path{{GhostedVector(layout.ghosted())}, 0, 1e-8};
    for (int k = 0; k < 9; ++k) path.x.values[layout.membrane(2, k)] = 1;
    const auto state = [&] {
      return Eigen::VectorXd::Map(path.x.values.data(), layout.unknowns());
    };
    const Eigen::VectorXd masses =
        Eigen::VectorXd::Map(dynamics.weights().data(), layout.unknowns());
    const double amount = masses.dot(state());
    const auto window = KrylovWindow::build(
        dynamics, {.start = state(), .weights = masses, .tolerance = 1e-8}, {0.02});
    ASSERT_TRUE(window);
    TimeStepper stepper(dynamics, 1e-8);
    for (const double time : {0.02, 0.2, Window{0.02}.to()}) {
      while (path.time < time) stepper.step(path, time);
      EXPECT_LT(masses.dot((window->at(time) - state()).cwiseAbs()), 1e-7 * amount)
          << "order " << harmonic.order << ", odd " << harmonic.odd << ", t = " << time;
    }
  }
}

// Without exchange, the slowest mode of a disc is J₁(k s) sin φ, where J₁′(k R) = 0.
TEST(Bleaching, HalfOfAnIsolatedDiscEvensOutAtItsSlowestRate) {
  const Parameters p{.r = 1e-3,
                     .R = 1,
                     .L = 1,
                     .D_F = 1,
                     .D_M = 1,
                     .D_B = 1,
                     .u_BF = 1e-9,
                     .k_FB = 1,
                     .u_BM = 1e-9,
                     .k_MB = 1e-9,
                     .u_FM = 1e-9,
                     .u_MF = 1e-18};
  const std::vector<Result> frames = bleach(p, 1, true, {0.75, 1.25}, 1e-5);
  constexpr double first_zero = 1.841184;
  EXPECT_THAT(std::log((0.5 - at(frames[0], recovery)) / (0.5 - at(frames[1], recovery))) / 0.5,
              RelativelyNear(first_zero * first_zero, 1e-3));
}

TEST(Bleaching, InTheEndBothPolesShareWhatIsLeft) {
  Parameters crowded = small_rod();
  crowded.copies = 2000;
  crowded.capacity = 500;
  for (const Parameters& p : {small_rod(), with_infinite_D_B(small_rod()), crowded}) {
    const double hidden = at(solve(p), fraction_membrane) / 2;
    for (const bool half : {false, true}) {
      const double depth = half ? 0.5 : 1;
      const std::vector<Result> frames = bleach(p, p.R + p.L, half, {0, 1, 1e4});
      EXPECT_EQ(at(frames[0], recovery), 0);
      EXPECT_NEAR(at(frames[0], total), (1 - 2 * depth * hidden) / (1 - depth * hidden), 1e-4);
      EXPECT_NEAR(at(frames[2], recovery), 1 - depth * hidden, 1e-4);
      EXPECT_NEAR(at(frames[2], total), 1, 1e-4);
    }
  }
}

// The filament's foot holds a billionth of the patch's protein, and refills last.
TEST(Bleaching, TheCenterOfAWidePatchMeetsTheTolerance) {
  const Parameters p{.r = 0.003,
                     .R = 90,
                     .L = 3,
                     .D_F = 0.003,
                     .v_F = 3,
                     .D_M = 2.5,
                     .D_B = 60,
                     .u_BF = 20,
                     .k_FB = 4,
                     .u_BM = 0.1,
                     .k_MB = 0.02,
                     .u_FM = 0.002,
                     .u_MF = 18};
  for (const Result& frame : bleach(p, 25, false, {0, 0.25, 7}))
    EXPECT_THAT(frame.accuracy->missed, testing::IsEmpty());
}

TEST(Bleaching, ErrorBarsCoverATighterRunOnCapAndSide) {
  const Parameters p = small_rod();
  for (const double reach : {p.R / 2, p.R, p.R + p.L / 2}) {
    const std::vector<Result> loose = bleach(p, reach, true, {0.05, 0.5, 5}, 1e-3);
    const std::vector<Result> tight = bleach(p, reach, true, {0.05, 0.5, 5}, 1e-5);
    for (std::size_t n = 0; n < loose.size(); ++n) {
      for (const Observable id : {recovery, polarization, fraction_membrane})
        EXPECT_NEAR(at(loose[n], id), at(tight[n], id), loose[n].observables.at(id).error) << reach;
    }
  }
}

}  // namespace
}  // namespace filapol::test
