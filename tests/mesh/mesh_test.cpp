#include "mesh/mesh.h"

#include <numeric>

#include "model/groups.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

double total_size(const Axis& axis) { return std::reduce(axis.sizes.begin(), axis.sizes.end()); }

RC_GTEST_PROP(Mesh, VolumesFillTheCylinder, ()) {
  const Parameters p = draw_case(1000);
  const auto [z, s] = MeshFamily(p).mesh({int(draw_uniform(2, 200)), int(draw_uniform(2, 200))});
  RC_ASSERT(z.nodes.front() == 0 && z.nodes.back() == p.L);
  RC_ASSERT(s.nodes.front() == p.r && s.nodes.back() == p.R);
  RC_ASSERT(std::ranges::min(z.sizes) > 0 && std::ranges::min(s.sizes) > 0);
  RC_ASSERT(std::abs(total_size(z) * total_size(s) / bulk_volume(p) - 1) < 1e-13);
}

RC_GTEST_PROP(Mesh, AFamilyIsNested, ()) {
  const MeshFamily family(draw_case(100));
  const std::vector<double> coarse = family.mesh({7, 5}).z.nodes;
  const std::vector<double> fine = family.mesh({21, 5}).z.nodes;
  for (std::size_t i = 1; i < coarse.size(); ++i) {
    RC_ASSERT(std::abs(fine[3 * i] / coarse[i] - 1) < 1e-12);
  }
}

TEST(Mesh, ResolvesThePileUpAtWhicheverEndItIs) {
  Parameters p = baseline();
  const double width = length_scales(p).crowding;
  EXPECT_LT(MeshFamily(p).mesh({48, 8}).z.nodes[4], width);
  p.v_F = -p.v_F;
  EXPECT_GT(MeshFamily(p).mesh({48, 8}).z.nodes[44], p.L - width);
}

TEST(Mesh, RadialFluxesAreExactForTheFieldOfALineAndOfAUniformSource) {
  const Axis s = radial_axis({0.01, 0.0101, 0.2, 3});
  double enclosed = std::numbers::pi * s.nodes[0] * s.nodes[0];
  for (int j = 0; j < s.intervals(); ++j) {
    const double inner = s.nodes[j];
    const double outer = s.nodes[j + 1];
    enclosed += s.sizes[j];
    EXPECT_NEAR(s.conductances[j] * std::log(outer / inner), 2 * std::numbers::pi, 1e-12);
    EXPECT_THAT(s.conductances[j] * (outer * outer - inner * inner) / 4,
                RelativelyNear(enclosed, 1e-12));
  }
}

}  // namespace
}  // namespace filapol::test
