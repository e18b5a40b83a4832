// A whole rod whose poles have no reason to differ is the mirrored one.

#include "io/input/case_file.h"
#include "solver/steady/steady.h"
#include "solver/transient/evolution.h"
#include "support/random_cases.h"
#include "support/random_networks.h"

namespace filapol::test {
namespace {

Cell rod_of(std::string_view name, bool mirror) {
  return shipped_case(name)
      .specification
      .with(std::array{Setting{shape_key, double(Shape::rod)}, Setting{mirror_key, double(mirror)}})
      .resolve();
}

/// The far density of a whole rod is at its second pole, so it has no counterpart.
bool agree(const Result& mirrored, const Result& whole) {
  return std::ranges::all_of(mirrored.observables, [&](const auto& entry) {
    const auto& [id, estimate] = entry;
    const bool is_far =
        id == Observable::membrane_far_density || mirrored.cell.info(id).measure == Measure::far;
    if (is_far || !std::isfinite(estimate.value)) return true;
    const Estimate other = whole.observables.at(id);
    const bool agrees =
        overlap(estimate, {other.value, other.error + 1e-9 * std::abs(other.value)});
    EXPECT_TRUE(agrees) << mirrored.cell.info(id).name << ": " << estimate.value << " and "
                        << other.value;
    return agrees;
  });
}

TEST(WholeRod, EqualsTheMirroredOneForAnyLinearNetwork) {
  check_fewer(10, [] {
    DrawnNetwork drawn = draw_network(true);
    RC_PRE(std::ranges::any_of(drawn.text.states, [](const auto& entry) {
      return entry.second.in != Compartment::filament;
    }));
    drawn.geometry.shape = Shape::rod;
    const Result mirrored = solve(drawn.cell(), 1e-3);
    drawn.geometry.mirror = false;
    RC_ASSERT(agree(mirrored, solve(drawn.cell(), 1e-3)));
  });
}

TEST(WholeRod, EqualsTheMirroredOneWithExclusionAndWithTwoProteins) {
  for (const char* name : {"crowded", "tea4_pom1"})
    EXPECT_TRUE(agree(solve(rod_of(name, true), 1e-3), solve(rod_of(name, false), 1e-3))) << name;
}

TEST(WholeRod, ShowsBothPolesInAScan) {
  const Cell cell = rod_of("pom1", false);
  const double length = 2 * (cell.R + cell.L);
  const auto scan_of = [](const Cell& rod, std::vector<double> positions) {
    return SteadyState(rod, 1e-5, Communicator::self())
        .resolved({.membrane = std::move(positions), .blur = 0.3}, false)
        .scans.membrane.density;
  };
  const std::vector<double> half = scan_of(rod_of("pom1", true), {0, 1});
  const std::vector<double> whole = scan_of(cell, {0, 1, length - 1, length});
  for (std::size_t n = 0; n < 4; ++n)
    EXPECT_THAT(whole[n], RelativelyNear(half[std::min(n, 3 - n)], 1e-4)) << n;
}

TEST(WholeRod, LosesTheLabelsOfItsFirstPoleToABleach) {
  const auto after_bleach = [](bool mirror) {
    return evolve_through(rod_of("pom1", mirror), {.kind = Start::Kind::steady, .bleach = 2},
                          std::array{0.1}, 1e-3, Communicator::self())[0];
  };
  const Result whole = after_bleach(false);
  const Result mirrored = after_bleach(true);
  EXPECT_NEAR(at(whole, Observable::recovery), at(mirrored, Observable::recovery), 1e-4);
  // Densities are per visible protein, and what the first half lacks of its share, the second has.
  const double unbleached = at(solve(rod_of("pom1", true)), Observable::membrane_center_density) *
                            (2 - at(mirrored, Observable::total));
  EXPECT_THAT(at(whole, Observable::membrane_far_density), RelativelyNear(unbleached, 1e-3));
}

}  // namespace
}  // namespace filapol::test
