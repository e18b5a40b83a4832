#include "model/specification.h"

#include "model/groups.h"
#include "support/files.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

Specification layered(std::initializer_list<std::vector<Setting>> places) {
  Specification specification(baseline());
  for (const auto& place : places) specification.override_with(place);
  return specification;
}

double group(const Parameters& p, std::string_view name) {
  const std::vector<NamedValue> groups = dimensionless_groups(p);
  return std::ranges::find(groups, name, &NamedValue::name)->value;
}

TEST(Specification, EachGroupTakesTheValueThatItWasGiven) {
  const std::vector<Setting> groups{
      {"alpha", -3}, {"beta", 2}, {"gamma", 5}, {"delta", 0.25}, {"Lambda", 40}};
  const Parameters p = layered({groups, {{"k_FB", 0.7}}}).resolve().paper.value();
  for (const Setting& setting : groups) {
    EXPECT_THAT(group(p, setting.key), RelativelyNear(setting.value, 1e-14)) << setting.key;
  }
}

TEST(Specification, DeltaFollowsLaterChanges) {
  const Parameters p = layered({{{"delta", 1}}, {{"u_BF", 350}}}).resolve().paper.value();
  EXPECT_DOUBLE_EQ(p.u_MF, 70);
  EXPECT_EQ(p.u_BM, baseline().u_BM);
}

TEST(Specification, BesideGammaDeltaSetsMembraneBindingInEitherOrder) {
  const Parameters p = layered({{{"delta", 2}}, {{"gamma", 5}}}).resolve().paper.value();
  EXPECT_DOUBLE_EQ(delta(p), 2);
  EXPECT_DOUBLE_EQ(group(p, "gamma"), 5);
  EXPECT_EQ(p, layered({{{"gamma", 5}}, {{"delta", 2}}}).resolve().paper);
}

TEST(Specification, ALaterPlaceReplacesAStandIn) {
  EXPECT_EQ(layered({{{"alpha", 3}}, {{"v_F", 0.25}}}).resolve().paper->v_F, 0.25);
  EXPECT_EQ(layered({{{"delta", 3}}, {{"u_MF", 7}}}).resolve().paper->u_MF, 7);
  EXPECT_EQ(layered({{{"delta", 3}}, {{"gamma", 1}, {"u_BM", 7}}}).resolve().paper->u_BM, 7);
}

TEST(Specification, RefusesAGroupAndItsParameterInOnePlace) {
  EXPECT_THAT(refusal([] {
                layered({{{"v_F", 1}, {"alpha", 3, "a.toml:4"}}});
              }),
              AllOf(HasSubstr("a.toml:4"), HasSubstr("alpha stands in for v_F")));
  EXPECT_THAT(refusal([] {
                layered({{{"gamma", 1}, {"delta", 3}, {"u_BM", 1}}});
              }),
              HasSubstr("delta stands in for u_BM"));
}

TEST(Specification, RefusesAGroupThatAZeroRateLeavesMeaningless) {
  EXPECT_THAT(refusal([] {
                std::ignore = layered({{{"alpha", 3}, {"k_FB", 0}}}).resolve();
              }),
              HasSubstr("Give v_F itself"));
}

TEST(Specification, BlamesTheLatestOfTheSettingsAtFault) {
  const Specification s = layered({{{"R", 5, "base:1"}}, {{"r", 6, "case:2"}}});
  EXPECT_THAT(refusal([&] { std::ignore = s.resolve(); }), testing::StartsWith("case:2: R = 5"));
}

TEST(Specification, MeasurementsStandInForRates) {
  const Parameters p =
      layered({{{"run_length", 2}, {"residence_time", 30}, {"landing_rate", 3}, {"delta", 1}},
               {{"v_F", -0.8}, {"r", 0.02}}})
          .resolve()
          .paper.value();
  EXPECT_DOUBLE_EQ(p.k_FB, 0.4);
  EXPECT_DOUBLE_EQ(p.k_MB, 1.0 / 30);
  // 1 nM is 0.6022 proteins per µm³, which bind over the filament's circumference.
  EXPECT_NEAR(2 * 3.14159265 * 0.02 * p.u_BF * 0.602214, 3, 1e-6);
  EXPECT_EQ(delta(p), 1);
  EXPECT_DOUBLE_EQ(value_of_key(p, "run_length"), 2);
  EXPECT_DOUBLE_EQ(value_of_key(p, "residence_time"), 30);
  EXPECT_DOUBLE_EQ(value_of_key(p, "landing_rate"), 3);
}

TEST(Specification, ARunLengthAndAlphaBothHold) {
  const Parameters p = layered({{{"run_length", 2}, {"alpha", -5}}}).resolve().paper.value();
  EXPECT_DOUBLE_EQ(group(p, "alpha"), -5);
  EXPECT_DOUBLE_EQ(value_of_key(p, "run_length"), 2);
  EXPECT_THAT(refusal([] {
                std::ignore = layered({{{"run_length", 2}, {"v_F", 0}}}).resolve();
              }),
              HasSubstr("while v_F is 0. Give k_FB itself"));
}

}  // namespace
}  // namespace filapol::test
