#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Compare = Command;

TEST_F(Compare, GivesDifferencesRatiosProfilesAndWarnings) {
  const Json wild = json("filapol solve baseline -o a/cell --json");
  const Json mutant =
      json("filapol exact baseline --set v_F=0.1 --set copies=1e6 -o '<b>/cell' --json");
  const std::string printed = output("filapol compare a/cell/ '<b>/cell/result.h5' --json -o out");
  const Json summary = Json::parse(printed);
  EXPECT_EQ(summary["differences"],
            Json::parse(R"({"v_F": [0.5, 0.1], "D_B": [60, "inf"], "copies": [null, 1e6]})"));
  const auto [ratio, doubt] = decode<Estimate>(summary["ratios"]["power"][1]);
  EXPECT_DOUBLE_EQ(ratio, value(mutant, "power") / value(wild, "power"));
  EXPECT_NEAR(doubt / ratio, error(wild, "power") / value(wild, "power"), 1e-10);
  EXPECT_EQ(summary["ratios"]["power_binding"][1]["value"], "undefined");
  EXPECT_TRUE(summary["values"]["total_power"][0].is_null());
  EXPECT_EQ(summary["warnings"][0]["code"], "tip_overfull");
  EXPECT_EQ(output("filapol show out --json"), printed);
  EXPECT_THAT(folder().read("out/figure-membrane.dat"),
              AllOf(HasSubstr("# a/cell\n"), HasSubstr("# <b>/cell\n")));
  EXPECT_THAT(folder().read("out/report.html"),
              AllOf(HasSubstr("&lt;b&gt;/cell"), Not(HasSubstr("<b>/cell"))));

  expect_refusal("filapol compare a/cell '<b>/cell' -o a/cell/ --force", {"one of the results"});
  expect_refusal("filapol compare a/cell", {"two or more"});
  expect_refusal("filapol compare a/cell out", {"describes no cell"});
  expect_refusal("filapol compare a/cell baseline", {"Solve it first"});
}

TEST_F(Compare, MatchesPointsAndFramesWhereTheyMeet) {
  const Json one = json("filapol sweep baseline --vary v_F=0.1,0.2,0.3 --vary L=5 --json -o one");
  const Json two = json("filapol sweep binding --vary L=5 --vary v_F=0.3,0.4,0.2 --json -o two");
  must(
      "filapol evolve baseline --bleach 2 --times 1,2 -o early; filapol evolve baseline --bleach 1 "
      "--times 2,3 -o late");
  const std::string printed =
      output("filapol compare one two early late --plot flux:power --json -o out");
  const Json matches = Json::parse(printed)["matches"];
  ASSERT_EQ(matches.size(), 3);
  EXPECT_DOUBLE_EQ(matches[0]["ratios"]["flux"][1]["value"],
                   value(two["points"][2], "flux") / value(one["points"][1], "flux"));
  EXPECT_EQ(matches[2]["at"], Json({{"time", 2}}));
  EXPECT_EQ(matches[2]["ratios"]["recovery"][2]["value"], 1);
  EXPECT_EQ(output("filapol show out --json"), printed);
  EXPECT_THAT(folder().list("out"), testing::IsSupersetOf({"figure-flux-against-power.svg",
                                                           "figure-polarization-against-v_F.svg",
                                                           "figure-recovery-against-time.svg"}));
  EXPECT_THAT(folder().read("out/comparison.csv"), HasSubstr("\ntwo,0.2,5,,flux,"));
}

TEST_F(Compare, KnowsRowsByTheirLabelsAndPutsOneCellBesideEachPoint) {
  folder().write("a.csv", "name,v_F\n\"=slow, cold\",0.1\nfast,0.5\n");
  folder().write("b.csv", "name,v_F\nfast,0.7\n\"=slow, cold\",0.1\n");
  const Json best = json(
      "filapol optimize baseline --maximize flux --free v_F=0.1:0.3 --starts 1 --json -o best");
  must("filapol sweep baseline --points a.csv -o a");
  const Json b = json("filapol sweep baseline --points b.csv --json -o b");
  const Json summary = json("filapol compare best a b --json -o out");
  EXPECT_EQ(summary["differences"]["v_F"], Json::parse("[0.3, [0.1, 0.5], [0.1, 0.7]]"));
  EXPECT_EQ(summary["differences"]["bounds of v_F"], Json::parse("[[0.1, 0.3], null, null]"));
  const Json& fast = summary["matches"].at(1);
  EXPECT_EQ(fast["at"], Json({{"name", "fast"}}));
  EXPECT_DOUBLE_EQ(fast["ratios"]["v_F"][2]["value"], 0.7 / 0.5);
  EXPECT_DOUBLE_EQ(fast["ratios"]["flux"][2]["value"],
                   value(b["points"][0], "flux") / value(best["points"][0], "flux"));
  EXPECT_THAT(folder().read("out/comparison.csv"), HasSubstr("\nb,\"'=slow, cold\",flux,"));
}

TEST_F(Compare, TakesEveryStoredFixture) {
  const Json summary =
      json("filapol compare $(find " + shell_word(source_path("tests/fixtures").string()) +
           " -maxdepth 2 -name '*.h5' ! -name compare.h5 | sort) --json -o out");
  EXPECT_GT(summary["results"].size(), 3);
  const auto fit = std::find_if(summary["results"].begin(), summary["results"].end(),
                                [](const Json& result) { return result["command"] == "fit"; });
  ASSERT_NE(fit, summary["results"].end());
  EXPECT_EQ(fit->at("fitted").at("k_MB").at("verdict"), "determined");
  for (const Json& warning : summary["warnings"]) EXPECT_NE(warning["code"], "figure_missing");
}

}  // namespace
}  // namespace filapol::test
