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

}  // namespace
}  // namespace filapol::test
