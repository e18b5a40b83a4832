#include "fitting/statistics.h"

#include <random>

#include <gmock/gmock.h>

#include "io/input/variances.h"

namespace filapol::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

struct Verdicts {
  int covered = 0, rejected = 0;
};

/// Fits a constant to the means of so many cells, whose noise rises tenfold along the curve.
void fit_constant(int cells, std::mt19937_64& random, Verdicts& verdicts) {
  constexpr int points = 20;
  std::vector<double> means;
  std::vector<SampleVariance> samples;
  for (int n = 0; n < points; ++n) {
    const double noise = std::pow(10, double(n) / points);
    means.push_back(std::normal_distribution(0.0, noise / std::sqrt(cells))(random));
    const double freedom = cells - 1;
    samples.push_back(
        {noise * noise * std::chi_squared_distribution(freedom)(random) / freedom, freedom});
  }
  const auto [variances, freedom] = moderate(samples);
  double information = 0;
  double constant = 0;
  for (int n = 0; n < points; ++n) information += cells / variances[n];
  for (int n = 0; n < points; ++n) constant += means[n] * cells / variances[n] / information;
  for (int n = 0; n < points; ++n)
    means[n] = (means[n] - constant) / std::sqrt(variances[n] / cells);
  verdicts.covered += int(constant * constant * information < interval_rise);
  verdicts.rejected += int(goodness_of(means, points - 1, freedom).probability < 0.01);
}

// With 1000 runs, the standard error of a coverage is 0.7%.
TEST(Statistics, ErrorsFromAFewCellsCoverTheTruthAndAcceptARightModel) {
  constexpr int runs = 1000;
  std::mt19937_64 random(1);
  for (const int cells : {3, 5, 13}) {
    Verdicts verdicts;
    for (int run = 0; run < runs; ++run) fit_constant(cells, random, verdicts);
    EXPECT_NEAR(verdicts.covered, 0.95 * runs, 0.03 * runs) << cells;
    EXPECT_LT(verdicts.rejected, 0.03 * runs) << cells;
  }
}

TEST(Statistics, OutliersStandAloneAndCannotMaskEachOther) {
  std::vector<double> residuals(40);
  for (int n = 0; n < 40; ++n) residuals[n] = std::sin(2.4 * n);
  const auto outliers = [&](double least_noise) {
    return outliers_among(residuals, 38, least_noise);
  };
  EXPECT_THAT(outliers(0), IsEmpty());
  residuals[7] = -30;
  residuals[8] = -28;
  residuals[30] = 9;
  EXPECT_THAT(outliers(0), ElementsAre(7, 8, 30));
  EXPECT_THAT(outliers(2), ElementsAre(7, 8));
  // A peak that the model misses rises gradually.
  for (int n = 0; n < 40; ++n)
    residuals[n] = std::sin(2.4 * n) + 30 * std::exp(-std::abs(n - 20) / 1.5);
  EXPECT_THAT(outliers(0), IsEmpty());
}

TEST(CommonShape, IsRejectedByChanceAsOftenAsItShouldBe) {
  std::mt19937_64 random(1);
  std::normal_distribution normal;
  const auto rejections = [&](double wobble, double common) {
    int count = 0;
    for (int run = 0; run < 400; ++run) {
      std::vector<std::vector<double>> curves(6);
      for (std::vector<double>& curve : curves) {
        const double own = wobble * normal(random);
        for (int n = 0; n < 30; ++n)
          curve.push_back(normal(random) + (own + common) * std::sin(n / 5.0));
      }
      count += chance_of_common_shape(curves) < 0.05 ? 1 : 0;
    }
    return count;
  };
  EXPECT_THAT(rejections(0, 0), testing::AllOf(testing::Gt(5), testing::Lt(36)));
  EXPECT_THAT(rejections(10, 0), testing::AllOf(testing::Gt(5), testing::Lt(36)));
  EXPECT_GT(rejections(0, 1), 390);
}

TEST(Cells, TwoGroupsStandApartAndOneSampleDoesNot) {
  EXPECT_THAT(group_apart(std::array{0.0, 1.02, 0.03, -0.04, 0.97, 0.05, 0.01}, 0.02),
              testing::ElementsAre(1, 4));
  EXPECT_THAT(group_apart(std::array{-1.4, -0.8, -0.3, 0.0, 0.2, 0.7, 1.6}, 0.02),
              testing::IsEmpty());
  const std::array<Estimate, 3> estimates{{{-5, 3}, {0, 3}, {5, 3}}};
  EXPECT_NEAR(scatter_beyond_errors(estimates), 4, 1e-12);
}

}  // namespace
}  // namespace filapol::test
