#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Fit : public Command {
 protected:
  void SetUp() override {
    must("cp " + shell_word(source_path("examples/pom1").string()) + "/* .");
  }

  static std::string codes_of(const Json& summary) {
    std::string codes;
    for (const Json& warning : summary["warnings"])
      codes += warning["code"].get<std::string>() + " ";
    return codes;
  }
};

// The reference is from finite elements and SciPy's least squares, and takes SD / √cells as exact.
TEST_F(Fit, OfPom1MatchesTheReference) {
  must(R"(sed -i /^replicates/d all.toml
to_errors() { awk -F, -v OFS=, -v n=$2 'NR > 1 { $3 /= sqrt(n) } 1' $1 >t && mv t $1; }
to_errors profile.csv 196
to_errors whole_tip.csv 13)");
  const Json summary = json("filapol fit all.toml --starts 1 --json -o out");
  const Json& fit = summary["fit"];
  EXPECT_NEAR(fit["chi_square"], 129.0, 0.5);
  EXPECT_EQ(fit["points"], 90);
  EXPECT_EQ(fit["degrees_of_freedom"], 82);
  for (const auto& [key, best, low, high] :
       {std::tuple{"D_M", 0.0631, 0.0479, 0.0840}, {"k_MB", 0.0645, 0.0492, 0.0858}}) {
    const Json& entry = fit["parameters"][key];
    EXPECT_NEAR(entry["value"], best, 0.01 * best);
    EXPECT_NEAR(entry["error"], 0.13 * best, 0.005 * best);
    EXPECT_NEAR(entry["interval"][0], low, 0.03 * low);
    EXPECT_NEAR(entry["interval"][1], high, 0.03 * high);
    EXPECT_EQ(entry["determined"], true);
    EXPECT_EQ(summary["parameters"][key], entry["value"]);
  }
  EXPECT_NEAR(fit["data"][0]["blur"]["value"], 0.780, 0.002);
  EXPECT_NEAR(fit["data"][0]["shift"]["error"], 0.0083, 0.0002);
  EXPECT_NEAR(fit["data"][1]["chi_square"], 34.0, 0.3);
  EXPECT_EQ(codes_of(summary), "poor_fit ");

  EXPECT_EQ(json("filapol show out --json"), summary);
  EXPECT_EQ(json("filapol solve out/best.toml --json --no-files")["observables"],
            summary["observables"]);
  EXPECT_THAT(folder().read("out/best.toml"),
              testing::StartsWith("# Warning: the model does not describe 'whole tip'"));
  EXPECT_EQ(split(trimmed(folder().read("out/curves.csv")), '\n').size(), 91);
  const std::string report = folder().read("out/report.html");
  EXPECT_LT(report.find("figure-data-1"), report.find("<table>"));
  EXPECT_THAT(report, AllOf(HasSubstr("D_M is determined"), HasSubstr("Residuals of half tip")));
}

TEST_F(Fit, OfThePom1ProfileDeterminesOnlyARatio) {
  must(
      "sed -i -e 's/blur = .*/blur = 0.78/; s/shift = .*/shift = -0.09/' -e 's/k_MB = .*/k_MB = "
      "[0.01, 1]/' profile.toml");
  const Json summary = json("filapol fit profile.toml --starts 1 --json --no-files");
  for (const char* key : {"D_M", "k_MB"}) {
    const Json& entry = summary["fit"]["parameters"][key];
    EXPECT_EQ(entry["verdict"], "not determined");
    EXPECT_EQ(entry["error"], "undefined");
    EXPECT_THAT(entry["note"],
                HasSubstr(key[0] == 'D' ? "until k_MB meets a bound" : "to its bound"));
  }
  EXPECT_EQ(codes_of(summary), "not_determined ");  // it has not slid along the valley to a bound
  EXPECT_NEAR(summary["fit"]["combinations"]["D_M/k_MB"]["value"], 0.975, 0.01);
  EXPECT_THAT(summary["warnings"][0]["message"], HasSubstr("only D_M/k_MB"));
}

TEST_F(Fit, RepeatsFromItsFolderOnAnyRanksAndKeepsNamesAsText) {
  folder().write("f.toml", R"(base = "pom1"
[parameters]
D_B = inf
[fit]
D_M = [0.01, 1]
[[data]]
name = "=a,<b>`touch hit`'"
file = "profile.csv"
columns = [1, 2]
kind = "membrane"
blur = 0.1
)");
  Json first = json("filapol fit f.toml --starts 3 --json -o out");
  EXPECT_EQ(first["fit"]["data"][0]["noise_estimated"], true);
  EXPECT_THAT(codes_of(first), HasSubstr("poor_fit"));  // too little blur, which only runs can show
  EXPECT_THAT(folder().read("out/curves.csv"), HasSubstr("\n\"'=a,<b>`touch hit`'\","));
  EXPECT_THAT(folder().read("out/report.html"), Not(HasSubstr("a,<b>")));
  EXPECT_THAT(folder().list("out"), Not(testing::Contains("hit")));
  EXPECT_THAT(shell("filapol fit f.toml --starts 3 -o out --resume").err,
              HasSubstr("finished already"));
  expect_refusal("filapol fit f.toml --starts 3 --set u_BF=5 -o out --resume", {"another run"});
  EXPECT_EQ(codes_of(json("filapol solve f.toml --json --no-files")), "fit_ignored ");

  must("mkdir elsewhere; mv out elsewhere; rm profile.csv");
  first["fit"]["data"][0]["file"] = "data-1.csv";
  EXPECT_EQ(json("ranks 2 filapol fit elsewhere/out/fit.toml --starts 3 --json --no-files")["fit"],
            first["fit"]);
}

TEST_F(Fit, ARawBleachGivesBackItsRate) {
  const Json frames = json(
      "filapol evolve pom1 --set D_B=inf --bleach 2.75 --times 0,1,2,4,7,11,16,22,30,1e5 --json "
      "--no-files")["frames"];
  // The bleach is 70% deep, imaging fades the cell, and the camera adds 100.
  const double cell_left = 0.3 + 0.7 * value(frames.back(), "recovery");
  std::string table = "Channel 1\nAxis [ms],ROI1 [],ROI2 [],ROI3 []\n";
  const auto add_row = [&](double time, double region, double cell) {
    const double fading = std::exp(-time / 100);
    table += fmt::format("{},{},{},100\n", 1000 * time, 100 + 900 * region * fading,
                         100 + 400 * cell * fading);
  };
  for (const double time : {0, 1, 2}) add_row(time, 1, 1);
  for (std::size_t n = 0; n + 1 < frames.size(); ++n)
    add_row(5 + frames[n]["time"].get<double>(), 0.3 + 0.7 * value(frames[n], "recovery"),
            cell_left);
  folder().write("raw.csv", table);
  folder().write("f.toml",
                 "base = 'pom1'\n[fit]\nk_MB = [0.01, 1]\n[[data]]\nfile = 'raw.csv'\nkind = "
                 "'recovery'\nbleach = 2.75\nwhole_cell = 'ROI2'\nbackground = 'ROI3'\n");
  const Json summary = json(
      "filapol fit f.toml --set D_B=inf --set k_MB=0.5 --starts 1 --tolerance 1e-3 --json -o out");
  EXPECT_NEAR(summary["parameters"]["k_MB"], 0.1, 1e-4);
  EXPECT_NEAR(summary["fit"]["data"][0]["offset"]["value"], 0.3 / cell_left, 1e-3);
  EXPECT_THAT(folder().read("out/report.html"),
              AllOf(HasSubstr("as it was read"), HasSubstr("divided by the whole cell")));
}

}  // namespace
}  // namespace filapol::test
