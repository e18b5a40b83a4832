// From the files of two strains to predictions and a ranking, as a lab would go.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

constexpr const char* quick_case = "base = 'pom1_zone'\n[parameters]\nD_B = inf\n";

class Lab : public Command {
 protected:
  void SetUp() override { folder().write("case.toml", quick_case); }

  /// With a wobble of a thousandth, which stands for noise.
  void write_scan(const std::string& file, const std::string& changes, double brightness) {
    const Json scan =
        json("filapol solve case.toml --scan membrane=-5:5:21 --blur 0.2 --json --no-files " +
             changes)["scans"]["membrane"];
    std::string table = "x (um),I\n";
    for (std::size_t n = 0; n < 21; ++n) {
      table += fmt::format(
          "{},{}\n", scan["position"][n].get<double>(),
          brightness * scan["value"][n].get<double>() * (1 + 1e-3 * std::sin(brightness * n * n)));
    }
    folder().write(file, table);
  }
};

TEST_F(Lab, FitsTwoStrainsCellByCellAndPredictsWithBands) {
  for (const auto& [strain, rate] : {std::pair{"wt", 0.06}, {"kd", 0.02}}) {
    for (int n = 0; const double factor : {0.9, 1.0, 1 / 0.9})
      write_scan(fmt::format("{}/{}.csv", strain, ++n),
                 fmt::format("--set k_off={}", rate * factor), 100 * factor);
  }
  std::string text = quick_case;
  for (const char* strain : {"wt", "kd"}) {
    text += fmt::format(
        "[conditions.'<{0}>']\nk_off = [0.001, 1]\n[[data]]\ncondition = '<{0}>'\n"
        "file = '{0}/*.csv'\nkind = 'membrane'\nblur = 0.2\n",
        strain);
  }
  folder().write("study.toml", text);
  const Json summary = json("filapol fit study.toml --starts 1 --json -o study");
  EXPECT_EQ(summary["warnings"], Json::array());
  EXPECT_EQ(json("filapol show study --json"), summary);
  const Json& mutant = summary["fit"]["conditions"]["<kd>"];
  EXPECT_NEAR(mutant["ratios"]["k_off"]["value"], 1.0 / 3, 0.003);
  EXPECT_NEAR(summary["fit"]["data"][1]["cells"][0]["parameters"]["k_off"]["value"], 0.018, 1e-4);
  EXPECT_EQ(json("filapol solve study/best-kd.toml --json --no-files")["parameters"]["k_off"],
            mutant["parameters"]["k_off"]["value"]);
  EXPECT_THAT(folder().list("study"), AllOf(Contains("figure-conditions-1.svg"),
                                            Contains("figure-cells-2.svg"), Contains("cells.csv")));
  EXPECT_THAT(folder().read("study/report.html"),
              AllOf(HasSubstr("&lt;kd&gt;"), testing::Not(HasSubstr("<kd>"))));
  must("rm -r wt kd");
  EXPECT_EQ(
      json("ranks 2 filapol fit study/fit.toml --starts 1 --json --no-files")["fit"]["conditions"],
      summary["fit"]["conditions"]);

  const std::string curves = " --scan membrane=-2,0 --bleach 1um --times 5 --json ";
  const Json drawn =
      json("filapol uncertainty study --condition '<kd>' --samples 64 -o drawn" + curves);
  EXPECT_EQ(json("filapol show drawn --json"), drawn);
  EXPECT_EQ(drawn["bands"]["recovery"]["time"], Json::array({5.0}));
  const Json best =
      json("filapol evolve study/best-kd.toml --bleach 1 --times 5 --json --no-files");
  EXPECT_LT(drawn["bands"]["recovery"]["2.5"][0], value(best, "recovery"));
  EXPECT_GT(drawn["bands"]["recovery"]["97.5"][0], value(best, "recovery"));
  EXPECT_THAT(folder().list("drawn"),
              AllOf(Contains("figure-band-membrane.svg"), Contains("figure-band-recovery.svg")));
  expect_refusal("filapol uncertainty study --condition kd2", {"no condition 'kd2'", "<kd>"});
  expect_refusal("filapol uncertainty study --set k_off=1", {"nothing is uncertain"});
  expect_refusal("filapol uncertainty pom1 --spread D_M=2 --condition a", {"applies to a fit"});
  expect_refusal("filapol uncertainty study --times 1,2", {"--bleach"});
}

TEST_F(Lab, RanksRivalsOnlyOnTheSameData) {
  write_scan("a.csv", "--set width=0.5 --set D_M=0.1", 100);
  write_scan("b.csv", "", 100);
  const auto fit = [&](const std::string& name, const std::string& free, const std::string& file) {
    folder().write(name + ".toml",
                   fmt::format("{}[fit]\nD_M = [0.001, 10]\n{}\n[[data]]\nfile = '{}'\n"
                               "kind = 'membrane'\nblur = 0.2\n",
                               quick_case, free, file));
    must(fmt::format("filapol fit {0}.toml --starts 1 -o {0}", name));
  };
  fit("narrow", "", "a.csv");
  fit("free", "width = [0.1, 2]", "a.csv");
  fit("other", "", "b.csv");
  const Json ranked = json("filapol compare narrow free --json -o ranked");
  EXPECT_EQ(ranked["ranking"][0]["name"], "free");
  EXPECT_EQ(ranked["ranking"][0]["free"], 3);
  EXPECT_EQ(ranked["ranking"][0]["delta_aic"], 0);
  EXPECT_EQ(ranked["ranking"][1]["evidence"], "strong");
  EXPECT_THAT(output("filapol show ranked"), HasSubstr("free ranks first"));
  EXPECT_THAT(folder().read("ranked/figure-models-1.gp"),
              AllOf(HasSubstr("narrow"), HasSubstr("free")));
  const Json refused = json("filapol compare narrow other --json --no-files");
  EXPECT_FALSE(refused.contains("ranking"));
  EXPECT_EQ(refused["warnings"][0]["code"], "not_ranked");
}

TEST_F(Lab, CellsThatScatterRoundARivalAreNoEvidenceAgainstIt) {
  for (int n = 0; const double rate : {0.03, 0.045, 0.06, 0.09})
    write_scan(fmt::format("cells/{}.csv", ++n), fmt::format("--set k_off={}", rate), 100);
  const auto fit = [&](const std::string& name, const std::string& keys) {
    folder().write(
        name + ".toml",
        quick_case + keys + "\n[[data]]\nfile = 'cells/*.csv'\nkind = 'membrane'\nblur = 0.2\n");
    must(fmt::format("filapol fit {0}.toml --starts 1 -o {0}", name));
  };
  fit("free", "[fit]\nk_off = [0.001, 1]");
  fit("near", "k_off = 0.075");
  fit("far", "k_off = 0.005");
  const Json ranking = json("filapol compare free near far --json --no-files")["ranking"];
  EXPECT_GT(ranking[1]["delta_aic"], 10);
  EXPECT_EQ(ranking[1]["evidence"], "none");
  EXPECT_EQ(ranking[2]["evidence"], "strong");
}

TEST_F(Lab, AKymographAloneLeadsBackToItsRatesHoweverItWasNormalised) {
  const std::string scan =
      " case.toml --scan membrane=-4:4:9 --blur 0.3 --cytosol 0.5 --json --no-files";
  const Json before = json("filapol solve" + scan)["scans"]["membrane"]["value"];
  const Json frames = json(
      "filapol evolve --bleach 2.75 --half --times 0,3,10,30 --tolerance 1e-3" + scan)["frames"];
  folder().write("f.toml",
                 std::string(quick_case) +
                     "D_M = 0.3\nk_off = 0.02\n[fit]\nD_M = [0.001, 10]\nk_off = [0.001, 1]\n"
                     "[[data]]\nfile = 'k.txt'\nkind = 'kymograph'\nbleach = 2.75\nhalf = true\n"
                     "blur = 0.3\ncytosol = 0.5\nmobile_fraction = 1\n");
  for (const bool normalised : {false, true}) {
    std::string table = "\t-4\t-3\t-2\t-1\t0\t1\t2\t3\t4";
    for (const Json& frame : frames) {
      table += "\n" + frame["time"].dump();
      for (std::size_t n = 0; const double seen : frame["scans"]["membrane"]["value"])
        table += fmt::format("\t{}", seen / (normalised ? before[n++].get<double>() : 1));
    }
    folder().write("k.txt", table);
    const Json summary =
        json("filapol fit f.toml --starts 1 --tolerance 1e-2 --json --force -o out");
    EXPECT_NEAR(summary["parameters"]["D_M"], 0.0625, 1e-4);
    EXPECT_NEAR(summary["parameters"]["k_off"], 0.067, 1e-4);
    EXPECT_EQ(summary["fit"]["data"][0].contains("normalised"), normalised);
    EXPECT_THAT(folder().list("out"), Contains("figure-frames-1.svg"));
  }
}

TEST_F(Lab, ABandHasTheImmobileFractionAndTheCellOfItsFit) {
  const std::string bleach = " --bleach 2 --times 2,5,10,20,40,80,160 --json --no-files";
  folder().write("case.toml",
                 "base = 'pom1'\n[parameters]\nD_B = inf\nv_F = 0.1\nrun_length = 0.01\n");
  const Json frames = json("filapol evolve case.toml" + bleach)["frames"];
  std::string table = "time,I,error\n";
  for (const Json& frame : frames)
    table +=
        fmt::format("{},{},0.003\n", frame["time"].get<double>(), 0.6 * value(frame, "recovery"));
  folder().write("t.csv", table);
  folder().write("f.toml",
                 "base = 'case.toml'\n[fit]\nk_MB = [0.01, 1]\n[[data]]\nfile = 't.csv'\n"
                 "kind = 'recovery'\nbleach = 2\nmobile_fraction = 'fit'\n");
  must("filapol fit f.toml --starts 1 -o out");
  EXPECT_NEAR(json("filapol uncertainty out --samples 32" + bleach)["bands"]["recovery"]["50"][5],
              0.6 * value(frames[5], "recovery"), 0.003);
  // The run length does not hold for the best case, and so it must not for the draws.
  const Json faster = json("filapol uncertainty out --samples 32 --set v_F=1 --json --no-files");
  EXPECT_NEAR(faster["uncertainty"]["flux"]["quantiles"]["50"], value(faster, "flux"),
              0.01 * value(faster, "flux"));
}

TEST_F(Lab, DrawsFromTheFitOfAnEarlierRelease) {
  take_fixtures(2);
  const Json fitted = json("filapol show fit.h5 --json")["fit"]["predictions"]["polarization"];
  const Json drawn = json(
      "filapol uncertainty fit.h5 --json --no-files")["uncertainty"]["polarization"]["quantiles"];
  const double width = fitted["interval"][1].get<double>() - fitted["interval"][0].get<double>();
  EXPECT_NEAR(drawn["2.5"], fitted["interval"][0], 0.15 * width);
  EXPECT_NEAR(drawn["97.5"], fitted["interval"][1], 0.15 * width);
}

}  // namespace
}  // namespace filapol::test
