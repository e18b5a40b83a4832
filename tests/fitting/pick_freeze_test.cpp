#include "fitting/pick_freeze.h"

#include <numbers>

#include <gtest/gtest.h>

namespace filapol::test {
namespace {

constexpr double pi = std::numbers::pi;

/// Ishigami and Homma's function, whose third input acts only together with the first.
std::vector<double> ishigami(std::size_t samples, std::uint64_t seed) {
  std::vector<double> values;
  for (std::vector<double> x : pick_freeze_points(3, samples, seed)) {
    for (double& angle : x) angle = pi * (2 * angle - 1);
    values.push_back(std::sin(x[0]) * (1 + 0.1 * std::pow(x[2], 4)) +
                     7 * std::pow(std::sin(x[1]), 2));
  }
  return values;
}

SobolIndices ishigami_indices() {
  const double of_first = std::pow(1 + 0.1 * std::pow(pi, 4) / 5, 2) / 2;
  const double of_second = 49.0 / 8;
  const double joint = 0.01 * std::pow(pi, 8) * 8 / 225;
  const double all = of_first + of_second + joint;
  return {{{of_first / all}, {of_second / all}, {0}},
          {{(of_first + joint) / all}, {of_second / all}, {joint / all}}};
}

TEST(PickFreeze, FindsTheIndicesOfIshigamisFunction) {
  const SobolIndices found = sobol_indices(ishigami(16384, 1), 3);
  for (std::size_t n = 0; n < 3; ++n) {
    EXPECT_NEAR(found.first[n].value, ishigami_indices().first[n].value, 0.015);
    EXPECT_NEAR(found.total[n].value, ishigami_indices().total[n].value, 0.01);
  }
}

// Student's t with 15 degrees of freedom has a root mean square of 1.07.
TEST(PickFreeze, ErrorsAreTheScatterOverSeeds) {
  constexpr int seeds = 100;
  double of_indices = 0;
  double of_quantiles = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    const SobolIndices found = sobol_indices(ishigami(512, seed), 3);
    for (std::size_t n = 0; n < 3; ++n) {
      of_indices += std::pow(z_score(found.first[n], ishigami_indices().first[n]), 2) / 6;
      of_indices += std::pow(z_score(found.total[n], ishigami_indices().total[n]), 2) / 6;
    }
    std::vector<double> sums;
    for (const std::vector<double>& x : pick_freeze_points(2, 512, seed))
      sums.push_back(x[0] + x[1]);
    const Quantiles quantiles = quantiles_of(sums, points_per_sample(2));
    of_quantiles += std::pow(z_score(quantiles.front(), {std::sqrt(0.05)}), 2) / 2;
    of_quantiles += std::pow(z_score(quantiles.at(3), {2 - std::sqrt(0.32)}), 2) / 2;
  }
  EXPECT_NEAR(std::sqrt(of_indices / seeds), 1.07, 0.25);
  EXPECT_NEAR(std::sqrt(of_quantiles / seeds), 1.07, 0.35);
}

TEST(PickFreeze, RanksInfiniteValuesAndLeavesTheirSamplesOutOfTheIndices) {
  std::vector<double> values = ishigami(1024, 1);
  for (std::size_t sample = 0; sample < 300; ++sample) values[5 * sample] = INFINITY;
  values.back() = NAN;
  const Quantiles quantiles = quantiles_of(values, 5);
  EXPECT_EQ(quantiles.back().value, INFINITY);
  EXPECT_TRUE(std::isfinite(quantiles.at(3).value));
  const SobolIndices found = sobol_indices(values, 3);
  EXPECT_EQ(found.samples, 723);
  EXPECT_NEAR(found.total[1].value, ishigami_indices().total[1].value, 0.1);
}

}  // namespace
}  // namespace filapol::test
