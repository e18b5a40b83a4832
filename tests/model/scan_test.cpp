// Blurs that are known in closed form.

#include "model/scan.h"

#include "model/bessel.h"
#include "model/spacing.h"
#include "support/files.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using testing::HasSubstr;

LineDensity line(double from, double to, const std::function<double(double)>& density) {
  return {spaced(from, to, 41, false), [=](const std::vector<double>& positions) {
            Field field;
            for (const double x : positions) {
              field.density.push_back(density(x));
              field.error.push_back(1e-5 * density(x));
            }
            return field;
          }};
}

double gaussian(double x, double variance) { return std::exp(-x * x / (2 * variance)) / variance; }

TEST(Blur, WidensAGaussianSpotAsInThePlane) {
  const LineDensity spot = line(1e-9, 20, [](double x) { return gaussian(x, 1); });
  for (const double blur : {1e-3, 0.1, 1.0}) {
    const std::vector<double> positions{-3, 0, 0.01, 0.5, 3};
    const Field seen = scan({positions, {}, blur}, {spot, spot}).membrane;
    for (std::size_t n = 0; n < positions.size(); ++n) {
      EXPECT_THAT(seen.density[n], RelativelyNear(gaussian(positions[n], 1 + blur * blur), 1e-10));
      EXPECT_THAT(seen.error[n], RelativelyNear(1e-5 * seen.density[n], 1e-4));
    }
  }
}

// x^n sin nφ is harmonic, so no blur changes it, and under a Gaussian it only widens.
TEST(Blur, WidensEachOrderRoundTheAxisAsInThePlane) {
  const LineDensity nodes = line(1e-9, 20, [](double) { return 0.0; });
  const std::vector<double> positions{0.05, 0.5, 3, 5};
  for (const double blur : {0.02, 0.3, 1.0}) {
    const auto kernel = ScanKernel::of_membrane(nodes.nodes, positions, blur, 24);
    for (const int order : {1, 7, 23}) {
      const auto shape = [&](double x, double variance) {
        return std::pow(x / variance, order) * gaussian(x, variance);
      };
      std::vector<double> density = kernel.points();
      for (double& x : density) x = shape(x, 1);
      const std::vector<double> seen = kernel(density, order);
      for (std::size_t n = 0; n < positions.size(); ++n)
        EXPECT_NEAR(seen[n], shape(positions[n], 1 + blur * blur),
                    1e-8 * shape(std::sqrt(order), 1));
    }
  }
}

TEST(Blur, LeavesAnEvenMembraneEvenUpToBothEdges) {
  const LineDensity even = line(0.5, 2, [](double) { return 7.0; });
  for (const double blur : {0.0, 1e-4, 0.3, 100.0}) {
    EXPECT_THAT(scan({{-2, 0, 0.4, 0.5, 2}, {}, blur}, {even, even}).membrane.density,
                testing::Each(RelativelyNear(7, 1e-13)));
  }
}

TEST(Blur, SpreadsAFilamentBeyondItsEnds) {
  const LineDensity even = line(0, 2, [](double) { return 1.0; });
  const std::vector<double> positions{-50, -0.4, 0, 1, 2, 2.3};
  const Field seen = scan({{}, positions, 0.2}, {even, even}).filament;
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const auto below = [&](double z) {
      return std::erfc((positions[n] - z) / std::sqrt(0.08)) / 2;
    };
    EXPECT_NEAR(seen.density[n], below(2) - below(0), 1e-12);
  }
  EXPECT_THAT(scan({{}, positions}, {even, even}).filament.density,
              testing::ElementsAre(0, 0, 1, 1, 1, 0));
}

TEST(Blur, AScanMustStayOnTheMembrane) {
  const Parameters rod = small_rod();
  require_possible(rod, {{-rod.R - rod.L}});
  EXPECT_THAT(refusal([&] { require_possible(rod, {{-1.01 * (rod.R + rod.L)}}); }),
              HasSubstr("middle of the cell"));
  EXPECT_THAT(refusal([&] { require_possible(small_box(), {{1.01 * rod.R}}); }), HasSubstr("dish"));
  EXPECT_THAT(refusal([&] { require_possible(rod, {{0}, {}, -1}); }), HasSubstr("blur"));
}

TEST(Scans, TheQuickBesselFunctionsAreBoosts) {
  for (double x = 1e-3; x < 1e4; x *= 1.11) {
    std::array<double, 2> values{};
    scaled_I_of_all_orders(x, values);
    EXPECT_NEAR(values[0] / scaled_I(0, x), 1, 5e-15) << x;
    EXPECT_NEAR(values[1], scaled_I(1, x), 1e-13 * values[0]) << x;
  }
}

}  // namespace
}  // namespace filapol::test
