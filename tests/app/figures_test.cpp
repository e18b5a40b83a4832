// Every figure is there, and shows what its caption says.
#include <random>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/input/case_file.h"
#include "model/admissibility.h"
#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Figures : public Command {
 protected:
  /// Renders a figure at twice its size, and hands it to a helper.
  Json look_at(const std::string& name, const char* helper, const std::string& arguments = "") {
    must(
        chromium(fmt::format("--window-size=1120,900 --screenshot=seen.png "
                             "file://$PWD/out/figure-{}.svg",
                             name)));
    return python(helper, "seen.png " + arguments);
  }
};

TEST_F(Figures, MonteCarloBarsAreSeenAndHideNoCurve) {
  must("filapol simulate small_box --duration 3000 --bins 10 -o out");
  for (const char* name : {"filament", "membrane", "bulk-ring"}) {
    const Json seen = look_at(name, "describe_bars.py");
    EXPECT_EQ(seen["bars"], 10) << name;
    EXPECT_EQ(seen["gaps_in_curve"], 0) << name;
  }
}

TEST_F(Figures, AMapShowsTheSignOfItsSmallestValues) {
  must("filapol sweep baseline --vary v_F=-1:1:15 --vary k_FB=0.01:10:15:log -o out");
  // The negative flux is a thousandth of the positive, and fills the left half.
  const Json seen = look_at("flux", "describe_map.py");
  EXPECT_EQ(seen["left"], "blue");
  EXPECT_EQ(seen["right"], "orange");
  EXPECT_GT(seen["contour_pixels"], 500);
}

TEST_F(Figures, ATableOfMutantsGetsNamedPointsAndNoLine) {
  folder().write("t.csv", "strain,v_F,D_B\nwild type,0.5,60\n50% it's,0.1,60\nKip2_OE,1,10\n");
  must("filapol sweep baseline --points t.csv -o out");
  EXPECT_THAT(folder().read("out/figure-polarization.svg"),
              AllOf(HasSubstr("wild type"), HasSubstr("50% it's"), HasSubstr("Kip2_OE")));
  EXPECT_THAT(folder().read("out/figure-polarization.gp"), Not(HasSubstr("lines")));
  must("filapol sweep baseline --points t.csv --vary L=1:10:8 -o out --force");
  EXPECT_THAT(folder().read("out/figure-flux.svg"), HasSubstr("wild type"));
}

TEST_F(Figures, AWideTableFitsItsPage) {
  folder().write("t.csv", "strain,r,R,L,D_F,v_F,D_M,D_B,u_BF,k_FB,u_BM,k_MB,u_FM,u_MF\n" +
                              std::string(90, 'x') +
                              ",0.0125,10,10,0.004,0.5,5,60,100,0.5,0.01,0.1,0.01,20\n");
  must("filapol sweep baseline --points t.csv -o out");
  // The page forbids scripts, so a copy is given one.
  folder().write(
      "probe.html",
      replace_all(folder().read("out/report.html"), "Content-Security-Policy", "none") +
          "<script>document.title = 'clipped: ' + [...document.querySelectorAll('.table')]"
          ".filter(t => t.scrollWidth > t.clientWidth).length</script>");
  EXPECT_THAT(output(chromium("--window-size=1100,800 --dump-dom file://$PWD/probe.html")),
              AllOf(HasSubstr("<title>clipped: 0<"), HasSubstr("u_MF (µm/s)"),
                    HasSubstr("power (k_BT/s)")));
}

TEST_F(Figures, CaptionsQuoteWhatIsDrawn) {
  const auto page = [&](const std::string& arguments) {
    must("filapol " + arguments + " -o out --force");
    return folder().read("out/report.html");
  };
  EXPECT_THAT(page("solve crowded"),
              AllOf(HasSubstr("over 0.19 µm here: that is the jam"), Not(HasSubstr("0.0079 µm")),
                    HasSubstr("6×10⁻⁵"), Not(HasSubstr("0.000060"))));
  EXPECT_THAT(page("solve baseline --set v_F=0"), HasSubstr("The density is flat"));
  EXPECT_THAT(page("solve baseline --set u_BF=0"),
              AllOf(HasSubstr("is 0.0079 µm"), Not(HasSubstr("No picture"))));
  EXPECT_THAT(page("evolve small_box --until 500 --frames 2"), HasSubstr("before the first frame"));
}

// Cases with every parameter within a factor 10 of the baseline's, in six shards of five.
class RandomReports : public Command, public testing::WithParamInterface<int> {
 protected:
  static Parameters draw(int number) {
    std::mt19937 random(number);
    for (;;) {
      Parameters p = shipped_case("baseline").specification.resolve().paper.value();
      for (const ParameterInfo& info : paper_parameters) {
        p.*info.member *= std::pow(10, double(random()) / 0x1p31 - 1);
        if (info.range == Range::non_negative && number % 2 == 1 && random() % 4 == 0)
          p.*info.member = 0;
      }
      p.R += p.r;
      p.v_F *= std::array{1, -1, 0}.at(number % 3);
      if (number % 7 == 0) p.D_B = INFINITY;
      if (number % 10 == 4) std::tie(p.copies, p.capacity) = std::pair{3e4, microtubule_capacity};
      // A jam that is thousands of its front's widths long takes minutes to evolve.
      const bool slow = has_exclusion(p) && std::abs(p.v_F) * p.L / p.D_F > 2000;
      if (!slow && !find_objection(p)) return p;
    }
  }

  /// Returns how many figures there are.
  int expect_whole_report(const std::string& arguments) {
    SCOPED_TRACE(arguments);
    const Outcome outcome = shell("rm -rf out; filapol " + arguments + " -q -o out");
    EXPECT_LT(outcome.status, 2) << outcome.err;
    EXPECT_TRUE(folder().list(".").contains("out")) << outcome.err;
    const std::string page = folder().read("out/report.html");
    EXPECT_EQ(page.find("No picture"), std::string::npos) << outcome.err;
    EXPECT_THAT(folder().read("out/summary.json"), Not(HasSubstr("figure_missing")));
    int count = 0;
    for (const std::string& name : folder().list("out")) {
      if (!name.ends_with(".gp")) continue;
      ++count;
      EXPECT_TRUE(folder().list("out").contains(replace_all(name, ".gp", ".svg"))) << name;
      EXPECT_THAT(folder().read("out/" + name),
                  Not(testing::ContainsRegex("range \\[[^]]*(inf|nan)")));
    }
    return count;
  }
};

TEST_P(RandomReports, LackNoFigureAndHaveNoInfiniteRange) {
  for (int number = 5 * GetParam(); number < 5 * GetParam() + 5; ++number) {
    const Parameters p = draw(number);
    folder().write("c.toml", format_case("", Specification(p)));
    SCOPED_TRACE(folder().read("c.toml"));
    EXPECT_GE(expect_whole_report("solve c.toml --sensitivity --tolerance 1e-3"), 3);
    EXPECT_GE(expect_whole_report("evolve c.toml --frames 4 --tolerance 0.03"), 4);
    EXPECT_GE(
        expect_whole_report(number % 2 == 0 ? "sweep c.toml --vary v_F=-1:1:7 --vary L=1:9:7:log "
                                              "--tolerance 0.01 --threads 1"
                                            : "sweep c.toml --vary v_F=-1:1:5 --tolerance 0.01"),
        1);
    expect_whole_report("converge c.toml --levels 5");
    if (has_exclusion(p)) continue;
    EXPECT_GE(expect_whole_report("exact c.toml"), 3);
    if (is_well_mixed(p) || p.k_FB == 0 || p.k_MB == 0) continue;
    EXPECT_GE(expect_whole_report("simulate c.toml --duration 300 --bins 12 --threads 1"), 3);
  }
}

INSTANTIATE_TEST_SUITE_P(Shards, RandomReports, testing::Range(0, 6));

}  // namespace
}  // namespace filapol::test
