#include "studies/target.h"

#include "support/random_cases.h"

namespace filapol::test {
namespace {

/// The L at which a made-up polarization takes the value 3.
double adjust(const std::function<double(double)>& polarization, Bounds within = {0, INFINITY}) {
  return find_target(
             Specification(baseline()), {Observable::polarization, 3, "L", within},
             [&](const Cell& cell) {
               return Result{cell, {{Observable::polarization, {polarization(cell.L), 1e-9}}}};
             })
      .adjusted.value;
}

TEST(TargetSearch, AJumpAcrossTheTargetIsNoSolution) {
  EXPECT_THAT([] { adjust([](double L) { return L < 20 ? 1 : 5; }); },
              testing::ThrowsMessage<std::runtime_error>(
                  testing::HasSubstr("only near L = 20, where it jumps")));
}

TEST(TargetSearch, GoesOnPastAJumpAndAHole) {
  EXPECT_NEAR(adjust([](double L) { return L < 20 ? 1 : 1500 / L; }), 500, 1e-6);
  EXPECT_NEAR(adjust([](double L) { return L < 12 ? 1 : L < 30 ? NAN : 1500 / L; }), 500, 1e-6);
}

TEST(TargetSearch, TakesTheNearestSolutionWithinItsBounds) {
  const double L = baseline().L;
  for (const double near : {0.8, 1.25}) {
    const double far = std::pow(near, -3);
    const auto twice = [&](double x) { return 3 + (x / L - near) * (x / L - far); };
    EXPECT_NEAR(adjust(twice), near * L, 1e-6);
    EXPECT_NEAR(adjust(twice, {0.9 * far * L, 1.1 * far * L}), far * L, 1e-6);
    EXPECT_THAT(
        [&] {
          adjust(twice, {3 * L, 4 * L});
        },
        testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("out of reach")));
  }
}

}  // namespace
}  // namespace filapol::test
