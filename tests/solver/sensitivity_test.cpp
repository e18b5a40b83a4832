#include "solver/steady/steady.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

Sensitivities sensitivities_of(const Parameters& p) {
  return SteadyState(p, default_tolerance(p), Communicator::self(), true)
      .observables()
      .sensitivities;
}

TEST(Sensitivity, MatchesTheTableWithinItsErrors) {
  const Sensitivities found = sensitivities_of(baseline());
  for (std::size_t n = 0; const ReferenceRow& row : reference_table("sensitivity.csv")) {
    ASSERT_EQ(row.name, parameter_table.at(n).name);
    for (const auto& [id, truth] : row.observables()) {
      EXPECT_LT(found.at(id)[n].error, 1e-4);
      EXPECT_NEAR(found.at(id)[n].value, truth, found.at(id)[n].error + 2e-6) << row.name;
    }
    ++n;
  }
}

// Changing the unit of length or time rescales each parameter, and each observable, by its
// dimension.
RC_GTEST_PROP(Sensitivity, ObeysTheSumRules, (bool exclusion)) {
  Parameters p = draw_case(10);
  if (exclusion) {
    p.copies = draw_logarithmic(1e3, 1e7);
    p.capacity = microtubule_capacity;
  }
  for (const auto& [id, slopes] : sensitivities_of(p)) {
    for (const auto power : {&Dimension::length, &Dimension::time}) {
      double sum = 0;
      for (std::size_t n = 0; const ParameterInfo& parameter : parameters_in_use(p))
        sum += parameter.kind.dimension.*power * slopes.at(n++).value;
      RC_ASSERT(std::abs(sum - common_info(id).dimension.*power) < 1e-5);
    }
  }
}

TEST(Sensitivity, WithExclusionAgreesWithSolvingAgain) {
  Parameters p = baseline();
  p.copies = 3e5;
  p.capacity = microtubule_capacity;
  const Sensitivities found = sensitivities_of(p);
  for (std::size_t n = 0; const ParameterInfo& parameter : parameters_in_use(p)) {
    const auto nudged = [&](double by) {
      Parameters q = p;
      q.*parameter.member *= std::exp(by);
      return values_of(solve(q, 1e-7).observables);
    };
    const Values above = nudged(2e-3);
    const Values below = nudged(-2e-3);
    for (const auto& [id, slopes] : found)
      EXPECT_NEAR(slopes[n].value, std::log(above.at(id) / below.at(id)) / 4e-3, 1e-4)
          << parameter.name;
    ++n;
  }
}

TEST(Sensitivity, IsUndefinedForWhatVanishesAndZeroForWhatIsOff) {
  Parameters p = baseline();
  p.v_F = 0;
  p.D_B = infinity;
  const Sensitivities found = sensitivities_of(p);
  EXPECT_TRUE(std::isnan(found.at(Observable::flux).front().value));
  EXPECT_EQ(found.at(Observable::polarization).at(4).value, 0);
  EXPECT_EQ(found.at(Observable::polarization).at(6).value, 0);
}

}  // namespace
}  // namespace filapol::test
