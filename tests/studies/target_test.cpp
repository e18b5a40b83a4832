#include "studies/target.h"

#include "support/random_cases.h"

namespace filapol::test {
namespace {

/// The L at which a made-up polarization takes the value 3.
double adjust(const std::function<double(double)>& polarization) {
  return find_target(Specification(baseline()), {Observable::polarization, 3, "L"},
                     [&](const Parameters& p) {
                       return Result{p, {{Observable::polarization, {polarization(p.L), 1e-9}}}};
                     })
      .value;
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

}  // namespace
}  // namespace filapol::test
