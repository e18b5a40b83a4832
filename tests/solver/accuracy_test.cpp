// The solver against independent answers, and its error bars against its true errors.

#include "exact/closed_form.h"
#include "solver/steady/steady.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

using enum Observable;

TEST(Accuracy, MeetsEveryReferenceWithErrorBarsThatCover) {
  int values = 0;
  int covered = 0;
  for (const char* table : {"steady.csv", "steady_scattered.csv", "rod.csv"}) {
    for (const ReferenceRow& row : reference_table(table)) {
      const Result result = solve(row.parameters());
      EXPECT_THAT(result.accuracy->missed, testing::IsEmpty()) << row.name;
      for (const auto& [id, truth] : row.observables()) {
        const auto [value, error] = result.observables.at(id);
        EXPECT_THAT(value, RelativelyNear(truth, 1e-6)) << row.name << " " << common_info(id).name;
        ++values;
        covered += int(std::abs(value - truth) <= error + row.at("uncertainty") * std::abs(truth));
      }
    }
  }
  EXPECT_EQ(values, 700 + 32 * 9);
  EXPECT_GE(covered, 0.95 * values);
}

TEST(Accuracy, ReachesEightDigitsOnThePapersCases) {
  for (const char* name : {"baseline_DB60", "mixed_DB60", "binding_DB60"}) {
    const ReferenceRow row = reference_case(name);
    const Result result = solve(row.parameters(), 1e-8);
    EXPECT_THAT(result.accuracy->missed, testing::IsEmpty()) << name;
    for (const auto& [id, truth] : row.observables()) {
      EXPECT_THAT(result.observables.at(id).value, RelativelyNear(truth, 1e-8)) << name;
    }
  }
}

TEST(Accuracy, AdmitsAToleranceThatItCannotMeet) {
  const Result result = solve(small_box(), 1e-17);
  EXPECT_THAT(result.accuracy->missed, testing::Contains(polarization));
  EXPECT_THAT(result.observables.at(polarization).value, RelativelyNear(4.828286475, 1e-9));
}

void assert_claim_holds(const Result& result, const Estimates& truth) {
  RC_ASSERT(result.accuracy->missed.empty());
  for (const auto& [id, estimate] : result.observables) {
    if (common_info(id).role != Role::primary) continue;
    RC_LOG() << common_info(id).name << "\n";
    const auto floor = result.accuracy->floors.find(id);
    const double allowed = std::max(result.accuracy->tolerance * std::abs(estimate.value),
                                    floor == result.accuracy->floors.end() ? 0 : floor->second);
    RC_ASSERT(std::abs(estimate.value - truth.at(id).value) <= allowed + truth.at(id).error);
  }
}

RC_GTEST_PROP(Accuracy, AWellMixedBulkMeetsItsClaimAgainstTheClosedForm, ()) {
  Parameters p = draw_case(100);
  p.D_B = infinity;
  assert_claim_holds(solve(p, draw_logarithmic(1e-8, 1e-3)), closed_form_observables(p));
}

RC_GTEST_PROP(Accuracy, ALooseToleranceMeetsItsClaimAgainstATightOne, ()) {
  const Parameters p = draw_case(30);
  assert_claim_holds(solve(p, draw_logarithmic(1e-5, 1e-2)), solve(p, 1e-7).observables);
}

TEST(Accuracy, ApproachesTheClosedFormInverselyWithDiffusion) {
  Parameters p = baseline();
  const Estimates limit = closed_form_observables(p);
  const auto distance = [&](double D_B, Observable id) {
    p.D_B = D_B;
    return solve(p, 1e-9).observables.at(id).value - limit.at(id).value;
  };
  for (const Observable id : {polarization, flux, power}) {
    EXPECT_THAT(distance(1e4, id) / distance(1e5, id), RelativelyNear(10, 2e-3));
  }
}

TEST(Accuracy, AFixedMeshKnowsItsOwnError) {
  const ReferenceRow row = reference_case("baseline_DB10");
  const Result result = solve_steady_on(row.parameters(), {20, 12}, Communicator::self());
  for (const Observable id : {polarization, flux, power}) {
    const auto [value, error] = result.observables.at(id);
    EXPECT_THAT(error,
                testing::AllOf(testing::Ge(std::abs(value - row.at(common_info(id).name))),
                               testing::Le(1.1 * std::abs(value - row.at(common_info(id).name)))));
  }
}

}  // namespace
}  // namespace filapol::test
