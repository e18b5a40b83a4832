#include "solver/steady/level.h"
#include "support/random_cases.h"
#include "validation/checks.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

void expect_second_order(const Parameters& p) {
  const FieldErrors coarse = manufactured_errors(p, {64, 32});
  const FieldErrors fine = manufactured_errors(p, {128, 64});
  EXPECT_NEAR(std::log2(coarse.filament / fine.filament), 2, 0.1);
  EXPECT_NEAR(std::log2(coarse.membrane / fine.membrane), 2, 0.1);
  EXPECT_NEAR(std::log2(coarse.bulk / fine.bulk), 2, 0.1);
}

TEST(Order, IsTwoOnAManufacturedSolution) { expect_second_order(small_box()); }

TEST(Order, IsTwoRoundTheCornerOfARod) { expect_second_order(small_rod()); }

TEST(Order, StaysTwoWhenDriftDominatesEitherWay) {
  Parameters p = small_box();
  p.D_F = 5e-5;
  expect_second_order(p);
  p.v_F = -p.v_F;
  expect_second_order(p);
}

TEST(Order, IsTwoOnTheBaselineWithASlowCytosol) {
  const ReferenceRow row = reference_case("baseline_DB1");
  const Parameters p = row.parameters();
  const Level coarse = solve_level(p, MeshFamily(p), {48, 24}, Communicator::self());
  const Level fine = solve_level(p, MeshFamily(p), {96, 48}, Communicator::self());
  for (const Observable id : {Observable::polarization, Observable::flux, Observable::power}) {
    const double truth = row.at(common_info(id).name);
    EXPECT_NEAR(std::log2((coarse.observables.at(id) - truth) / (fine.observables.at(id) - truth)),
                2, 0.05);
  }
}

}  // namespace
}  // namespace filapol::test
