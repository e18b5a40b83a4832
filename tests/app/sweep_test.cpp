#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Sweep = Command;

TEST_F(Sweep, EveryPointIsAFreshSolveInAnyOrderOnAnyRanks) {
  const std::string command =
      "filapol sweep baseline --set delta=1 --json --no-files --vary u_BF=100,350 ";
  const Json points = json(command + "--vary D_B=1:100:3:log --threads 2")["points"];
  ASSERT_EQ(points.size(), 6);
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Json fresh = json(fmt::format(
        "filapol solve baseline --set delta=1 --set u_BF={} --set D_B={} --json --no-files",
        n < 3 ? 100 : 350, std::pow(10, n % 3)));
    EXPECT_EQ(points[n]["parameters"], fresh["parameters"]);
    EXPECT_EQ(points[n]["observables"], fresh["observables"]);
  }
  EXPECT_EQ(json("ranks 3 " + command + "--vary D_B=1,10,100")["points"], points);
  EXPECT_EQ(json(command + "--vary D_B=100,10,1 --threads 1")["points"][2], points[0]);
}

TEST_F(Sweep, EachPointHasTheDefaultToleranceOfItsOwnParameters) {
  const std::string command = "filapol sweep baseline --set copies=1e5 --no-files --vary capacity=";
  const Json one = json(command + "inf,1625 --json");
  const Json other = json(command + "1625,inf --json");
  EXPECT_EQ(one["points"][0], other["points"][1]);
  EXPECT_EQ(one["points"][1], other["points"][0]);
  EXPECT_EQ(one["points"][0]["tolerance"], 1e-6);
  EXPECT_EQ(one["points"][1]["tolerance"], 1e-4);
  EXPECT_EQ(one["settings"]["tolerance"], other["settings"]["tolerance"]);
  EXPECT_THAT(output(command + "inf,1625"), HasSubstr("1e-6, or 0.0001 with exclusion"));
}

TEST_F(Sweep, AFailedPointIsMarkedAndLosesNoOthers) {
  const Outcome outcome = shell("filapol sweep baseline --vary R=5,0.01,10.0125 --json -o out");
  EXPECT_EQ(outcome.status, 1);
  const Json points = Json::parse(outcome.out)["points"];
  EXPECT_EQ(points[1]["status"], "failed");
  EXPECT_THAT(points[1]["reason"], HasSubstr("does not exceed r"));
  EXPECT_NEAR(value(points[2], "polarization"), 12.45213, 1e-5);
  EXPECT_THAT(folder().read("out/sweep.csv"),
              AllOf(testing::StartsWith("R,polarization,polarization_error,"),
                    HasSubstr("\n0.01,,,"), HasSubstr(",failed,")));
  EXPECT_EQ(output("filapol show out --json"), outcome.out);
  EXPECT_EQ(output("/usr/bin/python3 -c 'import h5py; "
                   "print(h5py.File(\"out/result.h5\")[\"points/polarization\"][1:].round(2))'"),
            "[  nan 12.45]\n");
}

TEST_F(Sweep, TakesTheClosedFormGroupsAndATable) {
  folder().write("points.csv", "name,alpha\nslow,1\nfast,11.180339887498949\n");
  const Json points = json(
      "filapol sweep baseline --method exact --points points.csv --vary L=5um,1e4nm --json "
      "--no-files")["points"];
  ASSERT_EQ(points.size(), 4);
  EXPECT_EQ(points[3]["labels"]["name"], "fast");
  EXPECT_EQ(points[3]["parameters"]["D_B"], "inf");
  EXPECT_NEAR(value(points[3], "polarization"), 12.10050259, 1e-8);
}

// A checkpoint is due after a second on the clock. The first run spends that stopped, so that most
// of the points are left on any machine.
TEST_F(Sweep, ResumesAfterAKillToTheSameTable) {
  const std::string command = "filapol sweep baseline --vary D_B=1:100:1000:log --tolerance 1e-9 ";
  const std::string start = command + R"(--threads 1 -o out --resume &
until [ -e out/.filapol-spool-*-$!-1 ] || ! kill -0 $!; do sleep 0.002; done
)";
  EXPECT_EQ(shell(start + R"(kill -STOP $!; sleep 1.1; kill -CONT $!
until [ -e out/checkpoint.h5 ] || ! kill -0 $!; do sleep 0.002; done
kill -KILL $!; wait $!)")
                .status,
            137);
  EXPECT_EQ(shell("set -m; " + start + "kill -INT $!; wait $!").status, 130);
  expect_refusal(command + "--set L=3 -o out --resume", {"another run"});
  EXPECT_THAT(shell(command + "-o out --resume").err, HasSubstr("Resuming"));
  must(command + "-o whole");
  EXPECT_TRUE(folder().read("out/sweep.csv") == folder().read("whole/sweep.csv"));
}

TEST_F(Sweep, RefusesWhatItCouldMisread) {
  const auto refuses = [&](const std::string& options, const std::string& reason) {
    expect_refusal("filapol sweep baseline " + options, {reason});
  };
  refuses("", "needs --vary");
  refuses("--vary D_B=1:10", "FROM:TO:COUNT");
  refuses("--vary v_F=0:1:5:log", "cannot reach or cross 0");
  refuses("--vary u_BF=1,000", "a comma separates values");
  refuses("--vary r=5,10nm", "only the last value has a unit");
  refuses("--vary v_F=1,2 --vary alpha=1,2", "alpha stands in for v_F");
  refuses("--vary L=1:2:2000 --vary R=1:2:2000", "more than 1000000 points");
  refuses("--vary D_B=1,2 --method exact", "D_B cannot vary");
  refuses("--vary L=1,2 --method exact --sensitivity", "--set D_B=inf");
  refuses("--vary v_F=1,2 --target flux=1 --adjust alpha", "already sets v_F");
  refuses("--vary L=1,2 --plot power", "Y:X");
  refuses("--vary L=1,2 --plot pover:L", "did you mean power?");
  refuses("--vary L=1,2 --plot tip_occupancy:L", "only exclusion");
  refuses("--vary L=1,2 --until 3", "belongs to evolve");
}

TEST_F(Sweep, MeetsATargetAndRanksParametersAsSolveDoes) {
  const std::string options = " --target polarization=14 --adjust D_B --sensitivity --json ";
  const Outcome outcome = shell("filapol sweep baseline --vary v_F=0.1,0.5 -o out" + options);
  EXPECT_EQ(outcome.status, 1);
  const Json points = Json::parse(outcome.out)["points"];
  EXPECT_THAT(points[0]["reason"], HasSubstr("out of reach"));
  const Json alone = json("filapol solve baseline --no-files" + options);
  for (const char* key :
       {"target", "parameters", "observables", "sensitivity", "sensitivity_error"})
    EXPECT_EQ(points[1][key], alone[key]) << key;
  EXPECT_THAT(folder().read("out/sweep.csv"),
              AllOf(testing::StartsWith("v_F,D_B,D_B_error,polarization,"),
                    HasSubstr(",sensitivity_power_k_FB,"), HasSubstr("\n0.1,,,")));
  EXPECT_THAT(folder().list("out"),
              testing::IsSupersetOf({"figure-D_B.svg", "figure-sensitivity-flux.svg"}));
}

TEST_F(Sweep, SaysWhenItsTargetLiesOnTwoBranches) {
  const std::string command =
      "filapol sweep binding --vary u_BF=100,4300 --target 'power=1 kT/s' --json --no-files "
      "--adjust "
      "v_F";
  EXPECT_EQ(json(command)["warnings"][0]["code"], "branches_differ");
  const Json forward = json(command + "=0:5");
  EXPECT_THAT(forward["warnings"], testing::IsEmpty());
  for (const Json& point : forward["points"]) {
    EXPECT_GT(point["parameters"]["v_F"], 0);
    EXPECT_NEAR(value(point, "power"), 1, 1e-8);
  }
}

TEST_F(Sweep, PlotsAnythingAgainstAnything) {
  folder().write("cells.csv", "name,L,D_M\nit's `short`,2,5\nlong,9,1\n");
  const Json points = json(
      "filapol sweep baseline --points cells.csv --vary v_F=0.5,0.1,0.3 --method exact "
      "--plot alpha:Power --json -o out")["points"];
  std::string curve = "# long\n# x y error\n";
  for (const int n : {4, 5, 3})
    curve += fmt::format("{} {} 0\n", value(points[n], "power"),
                         points[n]["varied"]["v_F"].get<double>() / std::sqrt(0.004 * 0.5));
  EXPECT_THAT(folder().read("out/figure-alpha-against-power.dat"), HasSubstr(curve));
  must("filapol sweep baseline --points cells.csv --plot flux:L -o dots");
  EXPECT_THAT(folder().read("dots/figure-flux-against-L.svg"), HasSubstr("it's `short`"));
}

using Target = Command;

TEST_F(Target, FindsTheBindingThatMatchesTransport) {
  const std::string command = "filapol solve binding --adjust u_BF --json --no-files ";
  const Json mixed = json(command + "--set D_B=inf --target polarization=12.1005");
  EXPECT_NEAR(mixed["parameters"]["u_BF"], 819.3, 0.05);
  EXPECT_NEAR(value(mixed, "power"), 6.84e-3, 5e-6);
  const Json finite = json(command + "--target polarization=12.45213");
  EXPECT_NEAR(finite["target"]["adjusted"]["value"], 1086.3, 0.05);
  EXPECT_NEAR(value(finite, "polarization"), 12.45213, 1e-8);
}

TEST_F(Target, CrossesZeroAndClimbsPeaks) {
  const std::string command = "filapol solve baseline --json --no-files ";
  EXPECT_NEAR(
      json(command + "--target polarization=0.7498656827 --adjust v_F")["parameters"]["v_F"], -0.5,
      0.01);
  EXPECT_NEAR(value(json(command + "--target polarization=14.89 --adjust D_B"), "polarization"),
              14.89, 1e-8);
}

TEST_F(Target, OutOfReachGivesTheRange) {
  const Outcome outcome = shell("filapol solve baseline --target polarization=20 --adjust D_B");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("out of reach"), HasSubstr("to 14.89")));
  expect_refusal("filapol solve baseline --target polarisation=2 --adjust L",
                 {"did you mean polarization?"});
}

TEST_F(Target, IsFoundInANarrowPeakThatFlanksADip) {
  const Json summary = json(
      "filapol solve baseline --set u_BF=10 --target spot_half_width=3 "
      "--adjust v_F --json --no-files");
  EXPECT_NEAR(summary["derived"]["spot_half_width"]["value"], 3, 1e-3);
  EXPECT_NEAR(summary["parameters"]["v_F"], 0.126824, 1e-5);
}

TEST_F(Target, TakesUnitsAndFindsADriveThatIsOff) {
  const std::string command = "filapol solve baseline --json --no-files --target ";
  EXPECT_NEAR(json(command + "spot_half_width=250nm --adjust D_M")["parameters"]["D_M"], 4.147,
              1e-3);
  EXPECT_NEAR(value(json(command + "'membrane_center_density=1e-4 /µm²' --adjust v_F"),
                    "membrane_center_density"),
              1e-4, 1e-12);
  for (const char* target : {"flux=0", "power=0"})
    EXPECT_EQ(json(command + target + " --adjust v_F")["parameters"]["v_F"], 0) << target;
}

}  // namespace
}  // namespace filapol::test
