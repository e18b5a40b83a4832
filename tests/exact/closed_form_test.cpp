#include "exact/closed_form.h"

#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

TEST(ClosedForm, MatchesEveryWellMixedReference) {
  int cases = 0;
  std::vector<ReferenceRow> rows = reference_table("steady.csv");
  std::ranges::copy(reference_table("rod.csv"), std::back_inserter(rows));
  for (const ReferenceRow& row : rows) {
    if (!is_well_mixed(row.parameters())) continue;
    ++cases;
    const Estimates found = closed_form_observables(row.parameters());
    for (const auto& [id, truth] : row.observables()) {
      EXPECT_THAT(found.at(id).value, RelativelyNear(truth, 1e-9))
          << row.name << common_info(id).name;
    }
  }
  EXPECT_EQ(cases, 5 + 6);
}

RC_GTEST_PROP(ClosedForm, NeverOverflows, ()) {
  const Result result = closed_form(draw_case(1e5));
  for (const auto& [id, estimate] : result.observables) RC_ASSERT(std::isfinite(estimate.value));
  for (const Field& field : {result.profiles.filament, whole_membrane(result.profiles)}) {
    for (const double density : field.density) RC_ASSERT(std::isfinite(density));
  }
}

TEST(ClosedForm, TheMembraneIsHalfwayDownAtTheHalfWidth) {
  const Parameters p = baseline();
  const double width = closed_form_observables(p).at(Observable::spot_half_width).value;
  const std::vector<double> m = closed_form(p, {0}, {p.r, width, p.R}).profiles.membrane.density;
  EXPECT_THAT(m[1], RelativelyNear((m[0] + m[2]) / 2, 1e-12));

  Parameters mixed = p;
  mixed.D_B = infinity;
  const auto [value, error] = solve(mixed).observables.at(Observable::spot_half_width);
  EXPECT_NEAR(value, width, error);
  EXPECT_LT(error, 1e-4 * width);
}

// Without motors, the power is proportional to (δ − 1)² as δ approaches 1.
TEST(ClosedForm, ErrorBarsCoverTheRoundingOfAWeakDrive) {
  using enum Observable;
  Parameters p = baseline();
  p.D_B = infinity;
  p.v_F = 0;
  const auto over_square = [&](double excess) {
    p.u_MF = 20 * (1 + excess);
    return closed_form_observables(p).at(power).value / (excess * excess);
  };
  const double limit = (over_square(1e-5) + over_square(-1e-5)) / 2;
  for (const auto& [u_MF, excess] : {std::pair{20.00000002, 1e-9}, {19.99999999998, -1e-12}}) {
    p.u_MF = u_MF;
    for (const Estimates& found : {closed_form_observables(p), solve(p).observables}) {
      const auto [value, error] = found.at(power);
      EXPECT_NEAR(value, limit * excess * excess, error);
      EXPECT_LT(error, 1e-14 / std::abs(excess) * value);
    }
  }
  EXPECT_LT(closed_form_observables(baseline()).at(power).error, 1e-12);
}

TEST(ClosedForm, ASpotFarWiderThanTheCellKeepsItsHalfWidth) {
  Parameters p = baseline();
  p.k_MB = 0;
  const double sticky = closed_form_observables(p).at(Observable::spot_half_width).value;
  for (const double k_MB : {1e-12, 1e-16, 1e-24}) {
    p.k_MB = k_MB;
    const auto [value, error] = closed_form_observables(p).at(Observable::spot_half_width);
    EXPECT_NEAR(value, sticky, error);
    EXPECT_LT(error, 1e-8 * value);
  }
}

}  // namespace
}  // namespace filapol::test
