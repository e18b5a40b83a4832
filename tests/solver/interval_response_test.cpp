#include "solver/scheme/interval_response.h"

#include "support/random_cases.h"

namespace filapol::test {
namespace {

// A straight line f solves the equation for the linear source σ = K f − P f', and so must come
// back.
RC_GTEST_PROP(IntervalResponse, ReproducesAStraightLineInEveryRegime, ()) {
  const double P = *rc::gen::element(0, 1, -1) * draw_logarithmic(1e-9, 1e7);
  const double K = *rc::gen::element(0, 1, 1) * draw_logarithmic(1e-12, 1e9);
  const std::array f{draw_uniform(1, 2), draw_uniform(1, 2)};
  const IntervalResponse response = interval_response(P, K);
  for (int moment = 0; moment < 2; ++moment) {
    double found = 0;
    for (int end = 0; end < 2; ++end) {
      found += response.to_density[moment][end] * f[end] +
               response.to_source[moment][end] * (K * f[end] - P * (f[1] - f[0]));
    }
    RC_ASSERT(std::abs(found - (f[moment] / 3 + f[1 - moment] / 6)) < 1e-13);
  }
}

RC_GTEST_PROP(IntervalResponse, ReproducesAnExponential, ()) {
  const double a = draw_logarithmic(0.3, 1e4);
  const double P = a * draw_uniform(-2, 1);
  const IntervalResponse response = interval_response(P, a * (a - P));  // exp(−a x) solves this
  const double first_moment = (1 - (1 + a) * std::exp(-a)) / (a * a);
  const double found = response.to_density[1][0] + response.to_density[1][1] * std::exp(-a);
  RC_ASSERT(std::abs(found / first_moment - 1) < 1e-11);
}

}  // namespace
}  // namespace filapol::test
