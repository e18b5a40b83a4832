#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

using Report = Command;

TEST_F(Report, FiguresRenderFromThePageAloneWithNoNetwork) {
  must("filapol solve baseline -o out; mv out/report.html alone.html; rm -r out");
  must(chromium("--window-size=1300,1800 --screenshot=page.png file://$PWD/alone.html"));
  const Json page = python("describe_picture.py", "page.png 0072B2 D55E00 FDE725");
  EXPECT_GT(page["0072B2"], 2000) << "curves and bars";
  EXPECT_GT(page["D55E00"], 2000);
  EXPECT_GT(page["colours"], 200) << "the map";
}

TEST_F(Report, EveryCommandWritesOneWithItsFiguresBesideIt) {
  for (const auto& [command, figure] : std::initializer_list<std::pair<std::string, std::string>>{
           {"solve binding", "free-energy"},
           {"solve baseline --set v_F=0", "bulk"},
           {"solve baseline --set u_BF=0 --set u_MF=0", "filament"},
           {"exact baseline --set v_F=-1", "filament-end"},
           {"simulate small_box --duration 30000", "bulk-ring"},
           {"converge small_box", "estimates"},
           {"sweep baseline --vary v_F=-1:1:3", "flux"}}) {
    SCOPED_TRACE(command);
    EXPECT_EQ(shell(fmt::format("filapol {} --quiet --force -o out", command)).err, "");
    EXPECT_THAT(folder().read("out/report.html"),
                AllOf(HasSubstr("<svg"), HasSubstr("k_FB = "),
                      HasSubstr("<pre>filapol " + command + " --quiet</pre>")));
    EXPECT_THAT(folder().list("out"),
                testing::IsSupersetOf({"figure-" + figure + ".svg", "figure-" + figure + ".dat"}));
  }
}

TEST_F(Report, WithoutGnuplotTheNumbersAreStillWritten) {
  const Outcome outcome =
      shell("PATH=$(dirname $(command -v filapol)) filapol solve baseline -o out");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("Install gnuplot-nox"));
  EXPECT_THAT(folder().read("out/report.html"), HasSubstr("12.45213"));
  must("cd out; gnuplot figure-membrane.gp; grep -q '</svg>' figure-membrane.svg");
  must("filapol show out --figures svg,pdf; ls out/figure-bulk.svg out/figure-bulk.pdf");
}

TEST_F(Report, UsersTextStaysText) {
  const std::string text = R"x(=1+1 <script>alert("x")</script> 'q' `touch pwned` & ]]>)x";
  folder().write("cell.toml", "base = 'baseline'\ntitle = '''" + text + "'''");
  folder().write("points.csv", "D_B,=name\n1,\"" + replace_all(text, "\"", "\"\"") + "\"\n2,-5\n");
  must("filapol solve cell.toml -o one; filapol sweep cell.toml --points points.csv -o many");

  for (const char* page : {"one/report.html", "many/report.html"}) {
    EXPECT_THAT(folder().read(page),
                AllOf(Not(HasSubstr("<script")), HasSubstr("&lt;script&gt;alert(&quot;x")));
  }
  EXPECT_THAT(folder().read("many/sweep.csv"),
              AllOf(testing::StartsWith("'=name,D_B,"),
                    HasSubstr("\n\"'=1+1 <script>alert(\"\"x\"\")"), HasSubstr("\n-5,2,")));
  EXPECT_EQ(output("find . -name pwned"), "");
  EXPECT_EQ(python("read_with_h5py.py", "one/result.h5")["title"], text);
  must("/usr/bin/python3 -c 'import xml.dom.minidom as x; x.parse(\"one/result.xmf\")'");
}

TEST_F(Report, ConvergeShowsOrderTwoAndErrorBarsThatCover) {
  const Json summary = json("filapol converge baseline --set D_B=1 --levels 6 --json --no-files");
  ASSERT_EQ(summary["levels"].size(), 6);
  EXPECT_NEAR(summary["levels"].back()["observables"]["polarization"]["order"], 2, 0.02);
  EXPECT_NEAR(summary["levels"].back()["profiles"]["membrane"]["order"], 2, 0.02);
  const Json& extrapolated = summary["well_mixed_levels"][3]["extrapolated"]["polarization"];
  EXPECT_GT(extrapolated["true_error"], 0);
  EXPECT_LT(extrapolated["true_error"], extrapolated["error"]);
}

TEST_F(Report, QuickValidationPassesAndRedrawsThePaper) {
  const Json summary = json("filapol validate --quick --json -o out");
  EXPECT_EQ(summary["passed"], true);
  EXPECT_EQ(output("ls out/figure-paper-*.svg | wc -l"), "10\n");
  EXPECT_THAT(folder().read("out/report.html"), HasSubstr("it reaches 129 for 0.01 k_BT/s"));
  std::string verdicts;
  for (const Json& claim : summary["claims"])
    verdicts += claim["verdict"].get<std::string>().front();
  EXPECT_THAT(verdicts, testing::Eq("rrrdrrrdddddr"));
  EXPECT_THAT(output("filapol show out"),
              AllOf(HasSubstr("126.99"), HasSubstr("0.946"), HasSubstr("3.09")));
}

}  // namespace
}  // namespace filapol::test
