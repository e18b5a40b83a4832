#include <fmt/format.h>

#include "exact/closed_form.h"
#include "model/admissibility.h"
#include "model/readout.h"
#include "support/files.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

constexpr std::array rates{&Parameters::u_BF, &Parameters::k_FB, &Parameters::u_BM,
                           &Parameters::k_MB, &Parameters::u_FM, &Parameters::u_MF};

Parameters with_rates(Parameters p, unsigned chosen, double value) {
  for (unsigned n = 0; n < rates.size(); ++n) {
    if ((chosen >> n & 1U) != 0) p.*rates.at(n) = value;
  }
  return p;
}

void expect_same(const Parameters& p, const Result& result, const Estimates& truth, double slack) {
  EXPECT_THAT(result.accuracy->missed, testing::IsEmpty());
  for (const auto& [id, estimate] : result.observables) {
    if (common_info(id).role != Role::primary) continue;
    EXPECT_EQ(std::isfinite(estimate.value), why_not_finite(p, id).empty()) << common_info(id).name;
    if (!std::isfinite(estimate.value)) continue;
    EXPECT_NEAR(estimate.value, truth.at(id).value, slack * (1 + std::abs(estimate.value)))
        << common_info(id).name;
  }
}

TEST(ZeroRates, EveryCombinationWithAUniqueSteadyStateMatchesTheClosedForm) {
  int solved = 0;
  for (const double v_F : {0.5, 0.0, -0.5}) {
    for (unsigned chosen = 1; chosen < 64; ++chosen) {
      Parameters p = with_rates(small_box(), chosen, 0);
      p.v_F = v_F;
      if (find_objection(p)) continue;
      ++solved;
      for (const double D_B : {infinity, 1e9}) {
        p.D_B = D_B;
        for (const Shape shape : {Shape::dish, Shape::rod}) {
          SCOPED_TRACE(fmt::format("{}, rates {:06b}, v_F = {}, D_B = {}", name_of(shape), chosen,
                                   v_F, D_B));
          p.shape = shape;
          expect_same(p, solve(p), closed_form_observables(p), 1e-6);
        }
      }
    }
  }
  // Of the 64 directed graphs on three nodes, 51 have a node that all others lead to.
  EXPECT_EQ(solved, 3 * 50);
}

TEST(ZeroRates, EachIsTheLimitOfASmallRate) {
  for (unsigned n = 0; n < rates.size(); ++n) {
    SCOPED_TRACE(n);
    const Parameters p = with_rates(small_box(), 1U << n, 0);
    expect_same(p, solve(p), solve(with_rates(p, 1U << n, 1e-9)).observables, 1e-5);
  }
}

TEST(ZeroRates, AnIrreversibleCycleCostsInfinitePower) {
  Parameters p = baseline();
  p.u_MF = 0;
  EXPECT_EQ(solve(p).observables.at(Observable::power).value, infinity);
}

TEST(ZeroRates, TwoTrapsAreRefusedWithTheReason) {
  Parameters p = baseline();
  p.k_FB = p.u_FM = p.k_MB = p.u_MF = 0;
  EXPECT_THAT(refusal([&] { solve(p); }),
              testing::HasSubstr("no protein can pass between the filament and the membrane"));
}

}  // namespace
}  // namespace filapol::test
