#include "fitting/forward_model.h"

#include "model/spacing.h"
#include "solver/transient/evolution.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

/// The largest third difference along a fine path, on which a fresh mesh would change its size.
double roughness(const Experiment& experiment, bool afresh) {
  Parameters p = small_rod();
  const auto size_at = [&](double D_M) {
    p.D_M = D_M;
    return MeshFamily(p).unit_size();
  };
  double low = 1e-6;
  for (double high = 1; high > low * (1 + 1e-6);) {
    const double middle = std::sqrt(low * high);
    (size_at(middle) == size_at(low) ? low : high) = middle;
  }
  std::optional<ForwardModel> model;
  std::vector<double> values;
  for (const double D_M : spaced(low / 1.0015, low * 1.0015, 4, true)) {
    if (afresh || !model) model.emplace(experiment, fewest_smooth_levels);
    p.D_M = D_M;
    values.push_back((*model)(p, {{0.3}, 0.1}).density[0]);
  }
  return std::abs(values[0] - 3 * values[1] + 3 * values[2] - values[3]) / values[0];
}

TEST(ForwardModel, IsSmoothWhereAFreshMeshWouldStep) {
  EXPECT_LT(roughness({Measured::membrane}, false), 1e-9);
  EXPECT_GT(roughness({Measured::membrane}, true), 1e-7);
  EXPECT_LT(roughness({Measured::recovery, 0.3}, false), 1e-7);
}

void expect_rough_slopes(const Experiment& experiment, Parameters p, double Parameters::*key) {
  const View view{{0.3, 1, 3}};
  const auto slopes = [&](Fidelity fidelity) {
    ForwardModel model(experiment, fewest_smooth_levels);
    std::ignore = model(p, view);
    const std::vector<double> before = model(p, view, fidelity).density;
    Parameters moved = p;
    moved.*key *= 1.0003;
    const std::vector<double> after = model(moved, view, fidelity).density;
    return Eigen::Vector3d(Eigen::Vector3d::Map(after.data()) -
                           Eigen::Vector3d::Map(before.data()));
  };
  const Eigen::Vector3d full = slopes(Fidelity::full);
  EXPECT_THAT((slopes(Fidelity::rough) - full).norm() / full.norm(),
              testing::AllOf(testing::Gt(0), testing::Lt(0.01)));
}

TEST(ForwardModel, HasRoughDerivativesThatAreGoodToAHundredth) {
  expect_rough_slopes({Measured::recovery, 0.5, true}, small_rod(), &Parameters::D_M);
  Parameters jammed = baseline();
  std::tie(jammed.copies, jammed.capacity) = std::pair{1e5, 1625};
  expect_rough_slopes({Measured::recovery, 2}, jammed, &Parameters::D_M);
  expect_rough_slopes({Measured::membrane}, jammed, &Parameters::k_MB);
}

// Its meshes are not refined for waves on the filament, as those of an evolution are.
TEST(ForwardModel, MatchesAnEvolutionUnderFastMotors) {
  Parameters p = small_rod();
  std::tie(p.v_F, p.k_FB, p.u_FM) = std::tuple{3, 0.02, 1};
  const std::vector times{0.2, 1.0, 5.0};
  const Field curve = resolve_curve({Measured::recovery, 0.5}, p, {times}, 1e-4).curve;
  const std::vector<Result> frames = evolve_through(p, {.kind = Start::Kind::steady, .bleach = 0.5},
                                                    times, 1e-5, Communicator::self());
  for (std::size_t n = 0; n < times.size(); ++n)
    EXPECT_NEAR(curve.density[n], at(frames[n], Observable::recovery), curve.error[n] + 1e-5);
}

TEST(ForwardModel, AtFullToleranceMatchesFiniteElements) {
  std::vector<double> times;
  std::vector<double> expected;
  for (const ReferenceRow& row : reference_table("rod_recovery.csv")) {
    if (row.name != "pom1") continue;
    times.push_back(row.at("time"));
    expected.push_back(row.at("whole"));
  }
  const Parameters p = reference_case("pom1", Shape::rod).parameters();
  const auto [curve, levels, met] = resolve_curve({Measured::recovery, 2.75}, p, {times}, 1e-4);
  EXPECT_TRUE(met);
  EXPECT_THAT(curve.density, testing::Pointwise(testing::DoubleNear(1e-4), expected));
  // In the end, the patch has lost as much as the whole cell.
  const Experiment normalised{.kind = Measured::recovery, .bleach = 2.75, .over_whole_cell = true};
  EXPECT_NEAR(ForwardModel(normalised, 4)(p, {times}).density[2], expected[2] / expected.back(),
              1e-4);
}

/// The rows of the reference table for a whole or a half bleach.
struct ReferenceKymograph {
  explicit ReferenceKymograph(bool half) {
    for (const ReferenceRow& row : reference_table("kymographs.csv")) {
      if (half != (row.texts.at("experiment") == "half bleach")) continue;
      view.position.push_back(row.at("position"));
      view.time.push_back(row.at("time"));
      values.push_back(row.at("value"));
    }
  }

  Cell cell = ReferenceRow{"pom1_zone", {}, {{"set", ""}}}.network_cell();
  View view{.blur = 0.2};
  std::vector<double> values;
};

TEST(Kymographs, MatchFiniteElementsWithinTheirErrors) {
  for (const bool half : {false, true}) {
    const ReferenceKymograph expected(half);
    const Experiment experiment{Measured::kymograph, 2.75, half, false, true};
    const auto [curve, levels, met] = resolve_curve(experiment, expected.cell, expected.view, 1e-4);
    EXPECT_TRUE(met);
    ASSERT_EQ(curve.density.size(), 24);
    for (std::size_t n = 0; n < curve.density.size(); ++n)
      EXPECT_NEAR(curve.density[n], expected.values[n], curve.error[n]) << n;
  }
}

TEST(Kymographs, AnEvolutionShowsTheDarkAndTheBrightSide) {
  const ReferenceKymograph expected(true);
  const Start start{.kind = Start::Kind::steady, .bleach = 2.75, .half = true};
  ForwardModel kymograph({Measured::kymograph, 2.75, true}, 4);
  const View frames{{1.5, -1.5, 1.5, -1.5}, 0.2, 0, {-1, -1, 3, 3}, 2};
  const double before = kymograph(expected.cell, frames).density[0];
  Evolution evolution(expected.cell, start, {}, 1e-3, 3, Communicator::self(),
                      {{1.5, -1.5}, {}, 0.2});
  std::optional<Result> frame;
  while (!frame) frame = evolution.advance(3, INFINITY);
  const double factor = kymograph.final_recovery() / before;  // a frame is per visible protein
  const Field& seen = frame->scans.membrane;
  EXPECT_NEAR(factor * seen.density[0], expected.values[5], 1e-4);
  EXPECT_NEAR(factor * seen.density[1], expected.values[1], 1e-4);
}

TEST(Kymographs, StartWithTheSharpPatchAndKeepWhatIsImmobile) {
  const Cell cell = with_infinite_D_B(small_rod());
  View view{.position = {-0.2, 0.2, 0.4, -0.2, 0.2, 0.4}, .time = {0, 0, 0, 1e7, 1e7, 1e7}};
  view.depth = 0.8;
  view.mobile_fraction = 0.75;
  ForwardModel model({Measured::kymograph, 0.3, true, false, true}, 3);
  const std::vector<double> seen = model(cell, view).density;
  const double late = 1 - 0.8 * 0.75 * (1 - model.final_recovery());
  EXPECT_THAT(seen, testing::Pointwise(testing::DoubleNear(1e-4),
                                       std::vector{1.0, 0.2, 1.0, late, late - 0.8 * 0.25, late}));
}

TEST(Scans, SeeTheCytosolAtTheWall) {
  const Cell cell = small_rod();
  const Profiles profiles = solve_with_profiles(cell).profiles;
  ForwardModel model({Measured::membrane}, 5);
  const std::vector ends{0.0, membrane_end(cell)};
  const std::vector<double> plain = model(cell, {ends}).density;
  const std::vector<double> lit = model(cell, {ends, 0, 2}).density;
  EXPECT_THAT(lit[0] - plain[0], RelativelyNear(2 * profiles.bulk.density.front(), 1e-3));
  EXPECT_THAT(lit[1] - plain[1], RelativelyNear(2 * profiles.bulk.density.back(), 1e-3));
}

}  // namespace
}  // namespace filapol::test
