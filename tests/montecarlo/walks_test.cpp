// The seeds are fixed, so these tests are repeatable. Each states how often it would fail for a
// correct walk if the seed were drawn afresh.

#include <numeric>

#include "montecarlo/fast_walk.h"
#include "montecarlo/paper_walk.h"
#include "montecarlo/simulation.h"
#include "montecarlo/statistics.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

using enum Observable;

/// An estimate lies further than 4 of its errors from the truth once in 9000 times.
void expect_agreement(const Result& result, const Values& truth, double largest_error) {
  for (const auto& [id, value] : truth) {
    const Estimate found = result.observables.at(id);
    EXPECT_NEAR(found.value, value, 4 * found.error) << common_info(id).name;
  }
  const Estimate mu = result.observables.at(polarization);
  EXPECT_LT(mu.error, largest_error * mu.value) << "too noisy to show anything";
}

struct FastRun {
  const char* name;
  double duration;
  double largest_error;
  double step = SimulationPlan().step;  ///< whose bias must stay below the noise
};

class FastWalkAgrees : public testing::TestWithParam<FastRun> {};

// False failures: at most 0.1% for each case.
TEST_P(FastWalkAgrees, WithTheReference) {
  const ReferenceRow row = reference_case(GetParam().name);
  const Result result =
      simulate(row.parameters(), {.step = GetParam().step, .duration = GetParam().duration});
  expect_agreement(result, row.observables(), GetParam().largest_error);
}

// The quick validation, which is a test too, walks the baseline and three rods. Without the
// controls for the cytosol and the tip, each of these errors would be too large.
INSTANTIATE_TEST_SUITE_P(Cases, FastWalkAgrees,
                         testing::Values(FastRun{"binding_DB60", 5e5, 0.03},
                                         FastRun{"reverse_drift", 7e5, 0.2, 0.3},
                                         FastRun{"short_filament", 1e5, 0.01},
                                         FastRun{"small_box", 2e4, 0.005, 0.075}),
                         [](const auto& run) { return run.param.name; });

// False failures: about 0.4% for each spread and 0.01% for each mean, so 1% in all.
TEST(FastWalk, ErrorBarsAreCalibrated) {
  const ReferenceRow row = reference_case("small_box");
  constexpr int seeds = 100;
  std::map<Observable, std::vector<double>> scores;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    const Result result = simulate(
        row.parameters(), {.seed = seed, .walkers = 64, .bins = 1, .step = 0.1, .duration = 4000});
    for (const Observable id : {polarization, flux, power}) {
      scores[id].push_back(z_score(result.observables.at(id), {row.at(common_info(id).name)}));
    }
  }
  for (const auto& [id, z] : scores) {
    const double mean = std::reduce(z.begin(), z.end()) / seeds;
    const double squares = std::inner_product(z.begin(), z.end(), z.begin(), 0.0);
    EXPECT_THAT(std::sqrt(squares / seeds - mean * mean),
                testing::AllOf(testing::Gt(0.8), testing::Lt(1.25)));
    EXPECT_NEAR(mean, 0, 0.4) << common_info(id).name;
  }
}

// False failures: 0.05%, for 68 controls at 4.5 errors. One whose mean is not zero would be left
// out of the regression, and so show nowhere else.
TEST(FastWalk, EveryControlHasMeanZero) {
  Parameters reversed = small_box();
  reversed.v_F = -0.05;
  Parameters short_runs = small_box();  // one step on the filament is as long as the antenna
  short_runs.k_FB = 64;
  for (const Parameters& p : {small_box(), small_rod(), reversed, short_runs}) {
    const std::unique_ptr<Walk> walk = make_fast_walk(p, 0.15);
    std::vector<std::vector<double>> columns(sum::count);
    for (int walker = 0; walker < 200; ++walker) {
      RandomStream random(1, walker, 0);
      Particle particle = walk->start(random);
      std::vector<double> row(Tally::size(p, 1));
      walk->advance(particle, random, Tally(p, 1, row), 100, 1 << 30);
      for (int n = 0; n < sum::count; ++n) columns[n].push_back(row[n]);
    }
    for (int n = sum::controls; n < sum::count; ++n) {
      const auto [mean, error] = jackknife(ControlledMean(200, {}).replicates(columns[n]));
      EXPECT_NEAR(mean, 0, 4.5 * error) << n;
    }
  }
}

// False failures: 0.01%. A step's chance to unbind is 49 · (1/49), which is not quite 1.
TEST(FastWalk, AControlWhoseOtherOutcomeNeverComesIsLeftOut) {
  Parameters p = small_box();
  p.k_FB = 49;
  p.D_F = 0.01;
  p.L = 10;
  const Estimate found = simulate(p, {.duration = 2e4}).observables.at(fraction_filament);
  EXPECT_NEAR(found.value, at(solve(p), fraction_filament), 4 * found.error);
}

Result paper_walk_in_small_box(double layer, double time_step, double duration) {
  return simulate(
      small_box(),
      {.method = WalkMethod::paper, .time_step = time_step, .layer = layer, .duration = duration});
}

class PaperWalkAgrees : public testing::TestWithParam<double> {};

// False failures: at most 0.1% for each layer. The time step's own bias is a third of an error.
TEST_P(PaperWalkAgrees, WithTheReferenceForItsLayer) {
  const std::vector<ReferenceRow> rows = reference_table("reaction_layers.csv");
  const auto row = std::ranges::find_if(rows, [](const ReferenceRow& candidate) {
    return candidate.name == "small_box" && candidate.at("layer") == GetParam();
  });
  ASSERT_NE(row, rows.end());
  const double time_step = GetParam() / 200;
  const Result result = paper_walk_in_small_box(GetParam(), time_step, 2e8 * time_step);
  expect_agreement(result, row->observables(), 0.04);
}

INSTANTIATE_TEST_SUITE_P(Layers, PaperWalkAgrees, testing::Values(0.04, 0.02, 0.01));

// False failures: below 0.1%. The two biases are about 17% and 5%.
TEST(PaperWalk, ApproachesTheSolverAsLayerAndStepShrink) {
  const Estimate truth = solve(small_box()).observables.at(polarization);
  const Estimate coarse = paper_walk_in_small_box(0.16, 1.6e-3, 5e4).observables.at(polarization);
  const Estimate fine = paper_walk_in_small_box(0.04, 4e-4, 5e4).observables.at(polarization);
  EXPECT_LT(z_score(coarse, truth), -8);
  EXPECT_LT(std::abs(fine.value - truth.value), 0.6 * std::abs(coarse.value - truth.value));
}

class EitherWalk : public testing::TestWithParam<WalkMethod> {};

INSTANTIATE_TEST_SUITE_P(Methods, EitherWalk, testing::Values(WalkMethod::fast, WalkMethod::paper),
                         [](const auto& method) { return method.index == 0 ? "fast" : "paper"; });

// False failures: 0.2%, for 120 bins at 4.5 errors. The paper's steps are as wide as a bin, so
// that reflections decide the bins next to both circles.
TEST_P(EitherWalk, KeepsEquilibriumFlat) {
  Parameters p = with_delta(small_box(), 1);
  p.v_F = 0;
  const Profiles flat = solve_with_profiles(p).profiles;
  const Result result = simulate(
      p, {.method = GetParam(), .bins = 10, .time_step = 1e-3, .layer = 0.2, .duration = 1e5});
  for (const auto field : {&Profiles::filament, &Profiles::membrane, &Profiles::bulk}) {
    const auto& [density, error] = result.profiles.*field;
    for (std::size_t bin = 0; bin < density.size(); ++bin) {
      EXPECT_NEAR(density[bin], (flat.*field).density[0], 4.5 * error[bin]) << bin;
      EXPECT_LT(error[bin], 0.02 * density[bin]);
    }
  }
  EXPECT_EQ(result.observables.at(power).value, 0);
}

TEST_P(EitherWalk, APrecisionIsReachedInEquilibriumToo) {
  Parameters p = with_delta(small_box(), 1);
  p.v_F = 0;
  const Result result =
      simulate(p, {.method = GetParam(), .time_step = 2e-3, .layer = 0.2, .precision = 0.2});
  EXPECT_THAT(result.accuracy->missed, testing::IsEmpty());
  EXPECT_LE(result.observables.at(flux).error, result.accuracy->floors.at(flux));
}

TEST_P(EitherWalk, GivesTheSameBitsHoweverItIsSplitUp) {
  const SimulationPlan plan{.method = GetParam(), .bins = 4, .time_step = 1e-3, .duration = 3000};
  const Result whole = simulate(small_box(), plan);
  SimulationState state;
  {
    Simulation first(small_box(), plan, {.threads = 3});
    while (first.status().duration < 1000) first.advance(1e-4);
    first.advance(0);
    state = first.save();
  }
  Simulation second(small_box(), plan, {.threads = 2});
  second.restore(state);
  while (!second.finished()) second.advance(1e-4);
  const Result parts = second.result();
  EXPECT_EQ(values_of(parts.observables), values_of(whole.observables));
  EXPECT_EQ(parts.profiles.bulk.error, whole.profiles.bulk.error);
  EXPECT_DOUBLE_EQ(second.status().duration, 3000);
}

// Rates are fast and steps long, and the particle starts where all three compartments meet.
RC_GTEST_PROP(Walks, NoParticleLeavesTheCell, ()) {
  Parameters p = small_box();
  for (const ParameterInfo& entry : paper_parameters) p.*entry.member *= draw_logarithmic(0.1, 30);
  p.R += p.r;
  p.v_F *= *rc::gen::element(1, -1);
  const bool fast = *rc::gen::arbitrary<bool>();
  const std::unique_ptr<Walk> walk =
      fast ? make_fast_walk(p, draw_uniform(0.05, 0.5))
           : make_paper_walk(p, draw_logarithmic(1e-4, 0.1),
                             std::min(p.L, p.R - p.r) * draw_uniform(0.01, 1));
  const auto where = *rc::gen::element(Compartment::filament, Compartment::membrane);
  Particle particle{.where = where, .radial = fast ? 0 : p.r};
  RandomStream random(std::uint64_t(draw_uniform(0, 1e9)), 0, 0);
  std::vector<double> row(Tally::size(p, 3));
  int outside = 0;
  for (int step = 0; step < 5000; ++step) {
    walk->advance(particle, random, Tally(p, 3, row), infinity, 1);
    outside += int(!(particle.z >= 0 && particle.z <= p.L));
    outside += int(!(particle.radial >= (fast ? 0 : p.r) &&
                     particle.radial <= (fast ? std::log(p.R / p.r) : p.R)));
  }
  RC_ASSERT(outside == 0);
}

}  // namespace
}  // namespace filapol::test
