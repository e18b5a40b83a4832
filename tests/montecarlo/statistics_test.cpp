#include "montecarlo/statistics.h"

#include <set>

#include <gmock/gmock.h>

#include "montecarlo/random.h"

namespace filapol::test {
namespace {

TEST(Statistics, WithoutControlsTheErrorIsTheStandardOne) {
  const auto [mean, error] = jackknife(ControlledMean(4, {}).replicates({1, 2, 3, 6}));
  EXPECT_DOUBLE_EQ(mean, 3);
  EXPECT_DOUBLE_EQ(error, std::sqrt(14.0 / 3 / 4));
}

TEST(Statistics, AControlRemovesTheScatterThatItExplains) {
  const std::vector<double> control{3, -1, 2, 0.5, 4};
  const auto [mean, error] =
      jackknife(ControlledMean(5, {control, control}).replicates({13, 5, 11, 8, 15}));
  EXPECT_NEAR(mean, 7, 1e-12);
  EXPECT_NEAR(error, 0, 1e-12);
}

TEST(Statistics, AReplicateIsTheFitWithoutThatWalker) {
  const double all_but_last = ControlledMean(4, {{3, -1, 2, 1}}).replicates({5, 1, 7, 2})[0];
  EXPECT_NEAR(ControlledMean(5, {{3, -1, 2, 1, -2}}).replicates({5, 1, 7, 2, 9})[5], all_but_last,
              1e-12);
}

// The mean square about the mean is too low by the factor (n − 1) / n.
TEST(Statistics, TheJackknifeRemovesABiasOfFirstOrder) {
  const std::vector<double> means = ControlledMean(4, {}).replicates({1, 2, 3, 6});
  std::vector<double> variances = ControlledMean(4, {}).replicates({1, 4, 9, 36});
  for (std::size_t n = 0; n < means.size(); ++n) variances[n] -= means[n] * means[n];
  EXPECT_NEAR(without_bias(variances).front(), 14.0 / 3, 1e-12);
  EXPECT_NEAR(without_bias(means).front(), 3, 1e-12);
}

TEST(RandomStream, NoTwoSeedsOrWalkersShareAWord) {
  std::set<std::uint64_t> words;
  for (std::uint64_t key = 0; key < 16; ++key) {
    RandomStream random(key / 4, key % 4, 0);
    for (int n = 0; n < 1000; ++n) words.insert(random());
  }
  EXPECT_EQ(words.size(), 16'000);
}

}  // namespace
}  // namespace filapol::test
