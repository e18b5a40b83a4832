#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using Solve = Command;

TEST_F(Solve, PrintsTheBaselineBesideItsWellMixedLimit) {
  const Outcome outcome = shell("filapol solve baseline");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(outcome.out,
              AllOf(ContainsRegex("polarization +12.45213 +± [0-9e-]+ +12.10050"),
                    ContainsRegex("flux +1.564968e-3 +± [0-9e-]+ +/s"),
                    ContainsRegex("power +2.578891 +± [0-9e-]+ +k_BT/s"),
                    HasSubstr("spot_half_width"), HasSubstr("results/baseline-solve-1")));
  EXPECT_THAT(folder().list("results/baseline-solve-1"),
              testing::IsSupersetOf(
                  {"result.h5", "result.xmf", "summary.json", "filament.csv", "membrane.csv"}));
  EXPECT_THAT(output("filapol solve baseline"), HasSubstr("results/baseline-solve-2"));
}

TEST_F(Solve, JsonIsTheSameOnTheTerminalOnDiskAndFromShow) {
  const std::string printed = output("filapol solve mixed --set D_B=inf --json -o out");
  EXPECT_EQ(printed, folder().read("out/summary.json"));
  EXPECT_EQ(printed, output("filapol show out --json"));
  const Json summary = Json::parse(printed);
  EXPECT_EQ(summary["format_version"], 1);
  EXPECT_EQ(summary["command"], "solve");
  EXPECT_EQ(summary["parameters"]["D_B"], "inf");
  EXPECT_NEAR(summary["dimensionless"]["alpha"], 11.18, 0.001);
  EXPECT_EQ(summary["observables"]["flux"]["unit"], "1/s");
  EXPECT_GT(summary["timing"]["compute_seconds"], 0);
  EXPECT_TRUE(summary.contains("mesh"));  // by finite volumes, not by the formula
  EXPECT_NEAR(value(summary, "polarization"), 60.3521888, error(summary, "polarization") + 1e-7);
}

TEST_F(Solve, ShowPrintsWhatTheRunPrinted) {
  const std::string printed = output("filapol exact binding -o out");
  EXPECT_THAT(printed, HasSubstr("59.37381363"));
  EXPECT_EQ(printed, output("filapol show out/result.h5") + "\nSaved in out\n");
}

TEST_F(Solve, SetTakesUnitsAndGroups) {
  const Json p = json(
      "filapol solve baseline --set 'D_B = 1e-7 cm^2/s' --set u_BF=200 "
      "--set delta=1 --json --no-files")["parameters"];
  EXPECT_EQ(p["D_B"], 10);
  EXPECT_DOUBLE_EQ(p["u_MF"], 40);
  EXPECT_THAT(folder().list(), testing::IsEmpty());
}

TEST_F(Solve, AMissedToleranceGivesTheBestResultAndStatusOne) {
  const Outcome outcome = shell("filapol solve baseline --set D_B=inf --tolerance 1e-17 -o out");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("MISSED"), HasSubstr("12.1005025")));
  EXPECT_THAT(outcome.err, HasSubstr("was not reached"));
  EXPECT_EQ(json("filapol show out --json")["accuracy"]["met"], false);
}

TEST_F(Solve, NamesWhatAZeroRateLeavesInfiniteOrUndefined) {
  EXPECT_THAT(output("filapol solve baseline --set u_MF=0 -o a"), HasSubstr("power is infinite"));
  EXPECT_EQ(json("filapol show a --json")["observables"]["power"]["value"], "inf");
  EXPECT_THAT(output("filapol solve baseline --set k_MB=0 --set u_MF=0 -o b"),
              HasSubstr("polarization is undefined: the cytosol is empty"));
}

TEST_F(Solve, HandsOptionsToPetsc) {
  const Outcome outcome = shell(
      "filapol solve small_box --json --no-files -- -ksp_type gmres "
      "-pc_type ilu -ksp_view -ksp_tpye cg");
  EXPECT_NEAR(value(Json::parse(outcome.out), "polarization"), 4.828286475, 5e-6);
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("type: gmres"), HasSubstr("did not use the option -ksp_tpye")));
  expect_refusal("filapol solve small_box -- -pc_type magic", {"magic"});
}

TEST_F(Solve, OneTwoAndThreeRanksAgree) {
  for (const char* options : {"", "--mesh 9x6", "--mesh 2x2", "--set D_B=inf", "-- -pc_type lu"}) {
    SCOPED_TRACE(options);
    const auto into = [&](const char* name) {
      return fmt::format("filapol solve mixed --json --force -o {} {}", name, options);
    };
    const Json serial = json(into("one"));
    for (const int ranks : {2, 3}) {
      const Json parallel = json(fmt::format("ranks {} {}", ranks, into("many")));
      for (const auto& [name, entry] : serial["observables"].items()) {
        EXPECT_NEAR(value(parallel, name), value(serial, name), 1e-11 * value(serial, name));
      }
      EXPECT_LE(python("compare_bulks.py", "one/result.h5 many/result.h5"), 1e-14);
    }
  }
}

TEST_F(Solve, ALargeMeshIsSharedOutAndWrittenWhole) {
  const Json alone = json("filapol solve baseline --mesh 301x170 --json -o one");
  const Json shared = json("ranks 3 filapol solve baseline --mesh 301x170 --json -o three");
  EXPECT_THAT(shared["mesh"]["iterations"].get<int>(), AllOf(testing::Gt(2), testing::Lt(25)));
  EXPECT_NEAR(value(shared, "polarization"), value(alone, "polarization"), 1e-9);
  EXPECT_NEAR(value(shared, "polarization"), 12.45212725, error(shared, "polarization") + 1e-8);
  EXPECT_LE(python("compare_bulks.py", "one/result.h5 three/result.h5"), 1e-13);
}

TEST_F(Solve, TheSideWallOfALargeMeshIsSharedOutToo) {
  must("filapol solve pom1 --mesh 301x170 -o one");
  const Json shared = json("ranks 3 filapol solve pom1 --mesh 301x170 --json -o three");
  EXPECT_THAT(shared["mesh"]["iterations"].get<int>(), AllOf(testing::Gt(2), testing::Lt(25)));
  EXPECT_NEAR(value(shared, "polarization"), 383.7024, error(shared, "polarization") + 1e-4);
  const auto membrane = [&](const std::string& name) {
    return python("read_with_h5py.py", name + "/result.h5")["membrane"].get<std::vector<double>>();
  };
  EXPECT_THAT(membrane("three"), testing::Pointwise(testing::DoubleNear(1e-11), membrane("one")));
}

TEST_F(Solve, AMeshThatCannotFitIsRefusedWithOneThatCan) {
  expect_refusal("filapol solve baseline --mesh 100000x100000",
                 {"PETSc's indices", "that fits is"});
  expect_refusal("filapol solve baseline --set D_B=inf --mesh 99999999999x2", {"that fits is"});
  EXPECT_THAT(folder().list(), testing::IsEmpty());
}

TEST_F(Solve, AnOccupiedFolderNeedsForce) {
  must("filapol solve baseline -o out");
  expect_refusal("filapol solve binding -o out", {"already holds a result", "--force"});
  EXPECT_NEAR(value(json("filapol show out --json"), "polarization"), 12.452, 1e-3);
  must("filapol solve binding -o out --force");
  EXPECT_NEAR(value(json("filapol show out --json"), "polarization"), 30.910, 1e-3);
}

}  // namespace
}  // namespace filapol::test
