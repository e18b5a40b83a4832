#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Uncertainty = Command;

// At D_B = inf, u_BM only scales the background, and the spot above it is as 1 / u_BM.
TEST_F(Uncertainty, OneKeyGivesTheQuantilesOfItsOwnLaw) {
  const auto spot_at = [&](double u_BM) {
    return value(json(fmt::format("filapol exact baseline --set u_BM={} --json --no-files", u_BM)),
                 "polarization");
  };
  const std::string command =
      "filapol uncertainty baseline --set D_B=inf --samples 512 --json --no-files --spread u_BM=";
  for (const auto& [spread, at_97] : {std::pair{"2", 0.01 * std::pow(2, 1.959964)},
                                      {"1nm/s:0.1", 0.001 * std::pow(100, 0.975)}}) {
    const Json found = json(command + spread)["uncertainty"]["polarization"];
    const double doubt = found["quantile_errors"]["2.5"];
    EXPECT_NEAR(found["quantiles"]["2.5"], spot_at(at_97), 4 * doubt) << spread;
    EXPECT_LT(doubt, 0.03 * spot_at(at_97));
    EXPECT_NEAR(found["sobol_total"]["u_BM"], 1, 0.1);
  }
}

TEST_F(Uncertainty, MatchesTheReferenceWithinItsErrorsAndDrawsIt) {
  const Json summary = json(
      "filapol uncertainty baseline --samples 256 --json -o out "
      "$(printf -- '--spread %s=2 ' D_B v_F u_BF k_FB D_M k_MB)");
  const Json& spot = summary["uncertainty"]["polarization"];
  for (const auto& [level, truth] : {std::pair{"2.5", 1.22}, {"50", 12.3}, {"97.5", 220}})
    EXPECT_NEAR(spot["quantiles"][level], truth,
                4 * spot["quantile_errors"][level].get<double>() + 0.02 * truth);
  EXPECT_NEAR(spot["sobol_total"]["v_F"], 0.288,
              4 * spot["sobol_total_error"]["v_F"].get<double>() + 0.01);
  EXPECT_EQ(spot["sobol_of"], "logarithm");
  EXPECT_EQ(summary["uncertainty"]["power_binding"]["sobol_of"], "value");
  // A band starts at the spot's centre, of which the observable has eight times the points.
  const double centre = summary["uncertainty"]["membrane_center_density"]["quantiles"]["50"];
  const Json& band = summary["bands"]["membrane"];
  EXPECT_NEAR(band["quantiles"]["50"][0], centre,
              4 * band["quantile_errors"]["50"][0].get<double>());
  EXPECT_EQ(summary["warnings"].size(), 0);
  EXPECT_EQ(output("wc -l < out/samples.csv"), "2049\n");
  EXPECT_THAT(folder().list("out"),
              testing::IsSupersetOf({"figure-histogram-power.svg", "figure-sobol-polarization.svg",
                                     "figure-membrane.svg", "bands.csv"}));
  EXPECT_THAT(output("filapol show out"),
              HasSubstr("256 quasi-random samples of 6 keys, in 2048 solves"));
}

TEST_F(Uncertainty, DependsOnTheSeedAlone) {
  const auto study = [&](const std::string& launcher, const std::string& options) {
    const Json summary = json(
        launcher +
        " filapol uncertainty pom1 --spread D_M=2 --spread L=1.2 --samples 20 --json --no-files " +
        options);
    return Json{summary["uncertainty"], summary["bands"]};
  };
  const Json alone = study("", "--threads 1");
  EXPECT_EQ(study("", "--threads 3"), alone);
  EXPECT_EQ(study("ranks 3", ""), alone);
  EXPECT_NE(study("", "--seed 2"), alone);
  const Json& reached = alone[1]["filament"]["samples"];
  EXPECT_EQ(reached.front(), 20);
  EXPECT_LT(reached.back(), 20);
}

TEST_F(Uncertainty, CountsWhatFailsOrIsInfinite) {
  const Outcome outcome =
      shell("filapol uncertainty baseline --spread r=1:20 --set u_MF=0 --samples 32 --json -o out");
  EXPECT_EQ(outcome.status, 1);
  const Json summary = Json::parse(outcome.out);
  const int failed = summary["sampling"]["failed"];
  EXPECT_EQ(output("grep -c ,failed, out/samples.csv"), fmt::format("{}\n", failed));
  EXPECT_EQ(summary["uncertainty"]["power"]["infinite"], 96 - failed);
  EXPECT_EQ(summary["uncertainty"]["power"]["quantiles"]["50"], "inf");
  EXPECT_LT(summary["uncertainty"]["flux"]["sobol_samples"], 32);
  EXPECT_THAT(folder().read("out/report.html"),
              AllOf(HasSubstr(fmt::format("{} of the 96 points could not be solved", failed)),
                    HasSubstr("power is infinite at"), HasSubstr("does not exceed r")));
}

TEST_F(Uncertainty, NoiseHasNoIndices) {
  const Json found = json(
      "filapol uncertainty baseline --set v_F=0 --spread D_M=2 --samples 16 --json --no-files");
  EXPECT_EQ(found["uncertainty"]["polarization"]["sobol_total"]["D_M"], "undefined");
  EXPECT_NEAR(found["uncertainty"]["polarization"]["quantiles"]["50"], 1, 1e-9);
}

TEST_F(Uncertainty, AndOptimizeResumeToTheSameResult) {
  for (const auto& [command, key] :
       {std::pair{"filapol uncertainty baseline --spread D_M=2 --samples 256", "bands"},
        {"filapol optimize baseline --maximize polarization --at-most power=0.1:1:6 --free v_F=0:1 "
         "--free u_FM=0.01:1",
         "points"}}) {
    must("rm -rf out");
    EXPECT_EQ(
        shell(fmt::format("set -m; {} --threads 1 -o out & until spooling out || ! kill -0 $!; "
                          "do sleep 0.01; done; kill -INT $!; wait $!",
                          command))
            .status,
        130);
    expect_refusal(fmt::format("{} --seed 2 -o out --resume", command), {"another run"});
    const Outcome resumed = shell(fmt::format("{} -o out --resume --json", command));
    EXPECT_THAT(resumed.err, HasSubstr("Resuming"));
    EXPECT_EQ(Json::parse(resumed.out)[key],
              json(fmt::format("{} --json --no-files", command))[key]);
  }
}

TEST_F(Uncertainty, RefusesWhatItCouldMisread) {
  const auto refuses = [&](const std::string& options, const std::string& reason) {
    expect_refusal("filapol uncertainty baseline " + options, {reason});
  };
  refuses("", "--spread D_M=2");
  refuses("--spread D_M=0.1", "1.1 for about 10%");
  refuses("--spread D_M=200%", "above 1");
  refuses("--spread v_F=0:1", "cannot reach or cross 0");
  refuses("--spread v_F=2 --set v_F=0", "no factor can spread");
  refuses("--spread D_M=2 --spread D_M=3", "given twice");
  refuses("--spread D_M=2 --samples 1e6", "at most 333333");
}

}  // namespace
}  // namespace filapol::test
