#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Crowding = Command;

TEST_F(Crowding, AConcentrationGivesTotalsAndAWarningAboutTheTip) {
  const Outcome outcome = shell("filapol solve baseline --set 'concentration=0.05 µM' --json");
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("12.5 times what fits"), HasSubstr("capacity=1625")));
  const Json summary = Json::parse(outcome.out);
  EXPECT_NEAR(summary["parameters"]["copies"], 94832, 1);
  EXPECT_NEAR(summary["derived"]["atp_per_second"]["value"], 94832 * 2.578891 / 18, 1);
  EXPECT_FALSE(summary["observables"].contains("tip_occupancy"));
  EXPECT_EQ(shell("filapol solve baseline --set copies=1000 --no-files").err, "");
}

TEST_F(Crowding, TheAtpIsALowerBoundUnlessTheStepIsKnown) {
  for (const char* command : {"solve baseline", "uncertainty baseline --spread D_M=2 --samples 2"})
    EXPECT_THAT(output(std::string("filapol ") + command + " --set copies=1000 --no-files"),
                HasSubstr("lower bound"));
  // Nearly all proteins on the filament walk at full speed, and those at its tip are held up.
  const Json summary =
      json("filapol solve baseline --set copies=1000 --set step=8nm --json --no-files");
  const double unhindered = 1000 * value(summary, "fraction_filament") * 0.5 / 0.008;
  const double steps = summary["derived"]["motor_atp_per_second"]["value"];
  EXPECT_THAT(steps, AllOf(testing::Lt(unhindered), testing::Gt(0.95 * unhindered)));
  EXPECT_DOUBLE_EQ(summary["derived"]["motor_atp_per_protein"]["value"], steps / 1000);
  const Json backward =
      json("filapol exact baseline --set v_F=-0.5 --set step=8nm --json --no-files");
  EXPECT_GT(backward["derived"]["motor_atp_per_protein"]["value"], 0);
  expect_refusal("filapol sweep baseline --vary L=1,2 --plot motor_atp_per_protein:L",
                 {"--set step=8nm"});
}

TEST_F(Crowding, TheShippedCaseRepeatsFromItsResult) {
  const Json summary = json("filapol solve crowded --sensitivity --json -o out");
  EXPECT_NEAR(value(summary, "tip_occupancy"), 0.971912, 1e-4);
  EXPECT_EQ(summary["accuracy"]["tolerance"], 1e-4);
  EXPECT_NEAR(summary["sensitivity"]["flux"]["copies"], -1.008, 1e-3);
  EXPECT_THAT(folder().list("out"), testing::IsSupersetOf({"figure-occupancy.svg",
                                                           "figure-sensitivity-polarization.svg"}));
  folder().write("again.toml",
                 python("read_with_h5py.py", "out/result.h5")["case"].get<std::string>());
  EXPECT_EQ(json("ranks 2 filapol solve again.toml --sensitivity --json")["observables"],
            summary["observables"]);
}

TEST_F(Crowding, SweepsAndConvergesLikeAnyCase) {
  const Json sweep = json("filapol sweep binding --set capacity=1625 --vary copies=0,1e5 --json");
  EXPECT_NEAR(value(sweep["points"][0], "polarization"), 30.910, 4e-3);
  EXPECT_NEAR(value(sweep["points"][1], "polarization"), 11.3347, 2e-3);
  const Json study = json("filapol converge crowded --json");
  EXPECT_NEAR(study["levels"].back()["observables"]["polarization"]["order"], 2, 0.1);
}

TEST_F(Crowding, ATargetWithAUnitFindsTheCopies) {
  const Json summary = json(
      "filapol solve baseline --set capacity=1625 --json --target flux=0.00930702/min --adjust "
      "copies");
  EXPECT_NEAR(summary["parameters"]["copies"], 1e5, 20);
}

TEST_F(Crowding, WhatCannotTreatItSaysSo) {
  for (const std::string command :
       {"exact crowded", "simulate crowded", "sweep crowded --method exact --vary L=1,2"})
    expect_refusal("filapol " + command, {"does not apply with exclusion"});
  expect_refusal("filapol solve baseline --set capacity=1625", {"copies"});
  expect_refusal("filapol solve baseline --set concentration=50", {"50 nM"});
  expect_refusal("filapol solve baseline --set concentration=1nM --set copies=5", {"Keep one"});
  must("filapol solve baseline -o dilute");
  expect_refusal("filapol evolve crowded --initial dilute", {"times its capacity"});
}

TEST_F(Crowding, ASweepReportsTheCasesOwnCopiesAndCapacity) {
  const std::string options = " --vary copies=10,20 --vary capacity=30,40 --json --no-files";
  const Json own = json("filapol sweep crowded" + options)["parameters"];
  EXPECT_EQ(own["copies"], 1e5);
  EXPECT_EQ(own["capacity"], 1625);
  EXPECT_EQ(json("filapol sweep baseline" + options)["settings"]["tolerance"], 1e-4);
}

}  // namespace
}  // namespace filapol::test
