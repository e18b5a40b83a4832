#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Optimize = Command;

TEST_F(Optimize, AFrontKeepsItsLimitsAndIsTheSameOnAnyRanks) {
  const std::string command =
      "filapol optimize baseline --maximize polarization --at-most power=0.01,1 --free v_F=0:1 "
      "--free u_BF=10:5000 --free u_FM=0.001:1 --free k_FB=0.05:5 --starts 3 --json ";
  const std::string printed = output(command + "-o out");
  const Json points = Json::parse(printed)["points"];
  EXPECT_NEAR(value(points[0], "polarization"), 128.53, 0.05);
  EXPECT_NEAR(value(points[1], "polarization"), 753.67, 0.2);
  EXPECT_EQ(points[0]["bounds"]["k_FB"]["side"], "lower");
  EXPECT_EQ(points[0]["bounds"].size(), 2);
  EXPECT_EQ(points[0]["starts_agreeing"], 3);
  EXPECT_LE(
      value(json("filapol solve out/best-1.toml --tolerance 1e-9 --json --no-files"), "power"),
      0.01);
  EXPECT_EQ(json("ranks 2 " + command + "--no-files")["points"], points);
  EXPECT_EQ(output("filapol show out --json"), printed);
  EXPECT_THAT(folder().read("out/optimum.csv"), testing::StartsWith("power_at_most,v_F,u_BF,"));
  EXPECT_THAT(folder().list("out"), testing::IsSupersetOf({"figure-front.svg", "figure-bounds.svg",
                                                           "figure-key-k_FB.svg"}));
}

TEST_F(Optimize, GainsAreWhatAMovedLimitOrBoundGives) {
  const auto best = [&](double least, double top) {
    return json(fmt::format(
        "filapol optimize tea1 --minimize power --at-least polarization={} --free v_F=-1:1 "
        "--free u_BF=1:{} --starts 2 --json --no-files",
        least, top))["points"][0];
  };
  const Json point = best(20, 50);
  const auto slope_to = [&](const Json& other) {
    return std::log(value(other, "power") / value(point, "power")) / std::log(1.002);
  };
  EXPECT_NEAR(point["limits"][0]["gain"], slope_to(best(20.04, 50)), 0.02);
  EXPECT_NEAR(point["bounds"]["u_BF"]["gain"], slope_to(best(20, 50.1)), 0.02);
  EXPECT_LT(point["bounds"]["u_BF"]["gain"], -0.1);
}

TEST_F(Optimize, FindsAnInteriorPeakAndMeetsATargetOfAnyObservable) {
  const std::string command = "filapol optimize baseline --starts 2 --json --no-files ";
  const Json peak = json(command + "--maximize polarization --free D_B=0.1:1000")["points"][0];
  EXPECT_NEAR(peak["varied"]["D_B"], 3.09, 0.01);
  EXPECT_EQ(peak["bounds"].size(), 0);
  const Json narrow =
      json(command +
           "--minimize polarization --at-most spot_half_width=250nm --free D_M=1:10")["points"][0];
  EXPECT_NEAR(narrow["varied"]["D_M"], 4.147, 0.01);
  const Json crowd = json(command +
                          "--set capacity=1625 --maximize proteins_on_membrane "
                          "--at-most tip_occupancy=0.5 --free copies=100:1e6")["points"][0];
  EXPECT_NEAR(value(crowd, "tip_occupancy"), 0.4998, 0.0002);
}

TEST_F(Optimize, SaysWhatComesClosest) {
  const Outcome outcome = shell(
      "filapol optimize baseline --maximize polarization --at-most power=0.01,1 --free v_F=0.1:1 "
      "--json -o out");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("The closest has power = 0.11427"));
  const Json points = Json::parse(outcome.out)["points"];
  EXPECT_EQ(points[0]["status"], "infeasible");
  EXPECT_EQ(points[0]["varied"]["v_F"], 0.1);
  EXPECT_EQ(points[1]["status"], "ok");
  EXPECT_THAT(folder().list("out"), AllOf(testing::Contains("best-2.toml"),
                                          testing::Not(testing::Contains("best-1.toml"))));
  EXPECT_THAT(shell("filapol optimize baseline --set u_MF=0 --minimize power --free v_F=0:1").err,
              HasSubstr("irreversible"));
}

TEST_F(Optimize, OwnsUpToACliffAndToACostlyMargin) {
  const std::string command = "filapol optimize baseline --starts 1 --json --no-files ";
  EXPECT_EQ(json(command + "--maximize power --free u_MF=0:1")["warnings"][0]["code"],
            "not_converged");
  EXPECT_EQ(
      json(command +
           "--minimize power --at-most spot_half_width=0.254 --free D_F=0.001:0.1")["warnings"]
          .back()["code"],
      "margin_costly");
}

TEST_F(Optimize, OwnsUpToALimitThatIsNoCell) {
  EXPECT_THAT(json("filapol optimize tea1 --maximize polarization --free v_F=-1:1 --free "
                   "run_length=0.1:10 --starts 2 --json --no-files")["warnings"]
                  .dump(),
              testing::HasSubstr("optimum_degenerate"));
}

TEST_F(Optimize, RefusesWhatItCouldMisread) {
  const auto refuses = [&](const std::string& options, const std::string& reason) {
    expect_refusal("filapol optimize baseline " + options, {reason});
  };
  const std::string sound = "--maximize polarization --free v_F=0:1 ";
  refuses("--free v_F=0:1", "--maximize polarization");
  refuses("--maximize polarization", "--free v_F=0:1");
  refuses("--maximize D_M --free v_F=0:1", "D_M is a key");
  refuses("--minimize total_power --free v_F=0:1", "--set copies");
  refuses(sound + "--free L=1:10:5", "no count");
  refuses(sound + "--free L=10:1", "wrong way round");
  refuses(sound + "--free L=0:1", "above 0");
  refuses(sound + "--free alpha=1:2", "alpha stands in for v_F");
  refuses(sound + "--at-most power=1,2 --at-least flux=1,2", "only one limit");
  refuses(sound + "--vary D_B=1,2", "belongs to sweep");
}

}  // namespace
}  // namespace filapol::test
