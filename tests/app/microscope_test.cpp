// Rods, scans and bleaches of one pole, as users ask for them.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;
using Microscope = Command;

double seen(const Json& record, const char* compartment, std::size_t n) {
  return record.at("scans").at(compartment).at("value").at(n);
}

TEST_F(Microscope, AScanIsInTheJsonTheCsvAndTheReport) {
  const Json summary = json(
      "filapol solve pom1 --set copies=5000 --scan membrane=-6:6:121 --scan filament=0,100nm "
      "--blur 100nm --json -o out");
  const Json& scan = summary["scans"]["membrane"];
  ASSERT_EQ(scan["position"].size(), 121);
  EXPECT_EQ(scan["unit"], "1/um^2");
  EXPECT_DOUBLE_EQ(scan["blur"], 0.1);
  EXPECT_DOUBLE_EQ(seen(summary, "membrane", 0), seen(summary, "membrane", 120));
  EXPECT_LT(scan["error"][60], 1e-4 * seen(summary, "membrane", 60));
  EXPECT_EQ(summary, json("filapol show out --json"));
  const std::string table = folder().read("out/scans.csv");
  EXPECT_EQ(split(trimmed(table), '\n').size(), 1 + 121 + 2);
  EXPECT_THAT(table, StartsWith(fmt::format("compartment,position,value,error,blur,unit\n"
                                            "membrane,-6,{},",
                                            seen(summary, "membrane", 0))));
  EXPECT_THAT(folder().read("out/report.html"),
              AllOf(HasSubstr("through the pole"), HasSubstr("proteins per µm²")));
}

TEST_F(Microscope, EveryCommandSeesTheSameCell) {
  const std::string options =
      " pom1 --set D_B=inf --scan membrane=-3,0 --scan filament=0.1 --blur 0.2 --json --no-files ";
  const Json exact = json("filapol exact" + options);
  const Json swept = json("ranks 2 filapol sweep" + options + "--vary k_MB=0.2,-1,0.1 || true");
  EXPECT_FALSE(swept["points"][1].contains("scans"));
  for (const Json& record : {json("filapol solve" + options), swept["points"][2],
                             json("filapol evolve" + options + "--times 1e4")["frames"][0]}) {
    for (const auto& [compartment, n] :
         {std::pair{"membrane", 0}, {"membrane", 1}, {"filament", 0}})
      EXPECT_NEAR(seen(record, compartment, n) / seen(exact, compartment, n), 1, 1e-4);
  }
}

TEST_F(Microscope, AHalfBleachIsTheSameOnTwoRanksAndFromTimeSteps) {
  const std::string command =
      "filapol evolve small_box --set shape=rod --bleach 1 --half --times 0,0.5,2 --tolerance 1e-3 "
      "--scan membrane=0.3,1.5 --json ";
  const Json alone = json(command + "-o out");
  EXPECT_THAT(output("filapol show out"), HasSubstr("half of the membrane bleached"));
  EXPECT_THAT(folder().read("out/scans.csv"), StartsWith("time,compartment,"));
  EXPECT_EQ(json("ranks 2 " + command + "--no-files")["frames"], alone["frames"]);
  const Json stepped = json(command + "--no-files -- -ts_type rosw");
  EXPECT_NE(value(stepped, "recovery"), value(alone, "recovery"));
  EXPECT_NEAR(value(stepped, "recovery"), value(alone, "recovery"), 1e-4);
  EXPECT_NEAR(seen(stepped, "membrane", 0) / seen(alone, "membrane", 0), 1, 1e-4);
}

TEST_F(Microscope, CopiesAndConcentrationCountBothHalvesOfARod) {
  const std::string solve = "filapol solve crowded --set shape=rod --json --no-files ";
  const Json summary = json(solve + "--set copies=1000 --set capacity=1625");
  EXPECT_NEAR(value(summary, "tip_occupancy"), 500 * value(summary, "filament_tip_density") / 1625,
              1e-9);
  const auto copies = [&](const char* shape) {
    return json(fmt::format("{} --set concentration=1nM --set shape={}", solve,
                            shape))["parameters"]["copies"]
        .get<double>();
  };
  EXPECT_DOUBLE_EQ(copies("rod"), 2 * copies("dish"));
}

TEST_F(Microscope, RefusesWhatCannotBeMeant) {
  expect_refusal("filapol solve pom1 --set shape=ball", {"dish", "rod"});
  expect_refusal("filapol sweep pom1 --vary shape=rod,dish", {"--set shape="});
  expect_refusal("filapol solve pom1 --scan membrane=0:9:4", {"7.75"});
  expect_refusal("filapol solve pom1 --scan bulk=0", {"membrane or filament"});
  expect_refusal("filapol solve pom1 --blur 0.1", {"--scan"});
  expect_refusal("filapol evolve pom1 --half", {"--bleach"});
  expect_refusal("filapol simulate pom1 --method paper", {"--method fast"});
  EXPECT_THAT(folder().list(), testing::IsEmpty());
}

}  // namespace
}  // namespace filapol::test
