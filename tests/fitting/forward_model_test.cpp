#include "fitting/forward_model.h"

#include "model/spacing.h"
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
    values.push_back((*model)(p, {0.3}, 0.1).density[0]);
  }
  return std::abs(values[0] - 3 * values[1] + 3 * values[2] - values[3]) / values[0];
}

TEST(ForwardModel, IsSmoothWhereAFreshMeshWouldStep) {
  EXPECT_LT(roughness({Measured::membrane}, false), 1e-9);
  EXPECT_GT(roughness({Measured::membrane}, true), 1e-7);
  EXPECT_LT(roughness({Measured::recovery, 0.3}, false), 1e-7);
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
  const auto [curve, levels, met] = resolve_curve({Measured::recovery, 2.75}, p, times, 0, 1e-4);
  EXPECT_TRUE(met);
  EXPECT_THAT(curve.density, testing::Pointwise(testing::DoubleNear(1e-4), expected));
  // In the end, the patch has lost as much as the whole cell.
  const Experiment normalised{.kind = Measured::recovery, .bleach = 2.75, .over_whole_cell = true};
  EXPECT_NEAR(ForwardModel(normalised, 4)(p, times, 0).density[2], expected[2] / expected.back(),
              1e-4);
}

}  // namespace
}  // namespace filapol::test
