// Verdicts on stability, branches, oscillations and whole rods, as users meet them.
#include <numbers>

#include <fmt/format.h>

#include "support/program.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using Stable = Command;
using Branch = Command;
using WholeRod = Command;

constexpr const char* two_poles = "wave_pinning --set mirror=true";

/// A network in a small dish whose uniform state begins to oscillate as `b` passes 4.
///
/// The Jacobian of pool, X and Y at X = x is [-a 1 0; a b-1 x²; 0 -b -x²]. Besides 0 it has two
/// eigenvalues, whose sum b - 1 - a - x² vanishes at the Hopf point, and whose product is
/// x² (1 + a) − a b. With a = 0.75, x = 1.5 and b = 4, that is 0.9375. The copies are those of that
/// state: n = x / a + x + b / x in each of π µm³. This has no root x beyond b = a n² / 4 (1 + a).
constexpr const char* brusselator = R"toml(
  parameters = { R = 1, L = 1, b = 3, N = 19.373154697137057 }
  proteins.P = { copies = "N" }
  states.pool = { in = "bulk", D = 1 }
  states.X = { in = "bulk", D = 1, start = { share = 0.25 } }
  states.Y = { in = "bulk", D = 1, start = { share = 0.4 } }
  reactions.supply = { equation = "pool <-> X", forward = 0.75, backward = 1 }
  reactions.turnover = { equation = "X -> Y", forward = "b" }
  reactions.capture = { equation = "2 X + Y -> 3 X", forward = 1 })toml";

std::vector<std::string> messages(const Json& summary, const std::string& code) {
  std::vector<std::string> found;
  for (const Json& warning : summary["warnings"]) {
    if (warning["code"] == code) found.push_back(warning["message"]);
  }
  return found;
}

TEST_F(Stable, AnUnstableStateWarnsUnaskedAndNamesItsMode) {
  const Json found = json(fmt::format("filapol solve {} --set N=5200 --json -qo a", two_poles));
  EXPECT_EQ(found["stability"]["stable"], false);
  EXPECT_THAT(messages(found, "unstable"), Contains(HasSubstr("odd mode of order 0")));
  EXPECT_THAT(folder().read("a/report.html"), HasSubstr("one pole gains what the other loses"));
  EXPECT_FALSE(json("filapol solve cycle --json --no-files").contains("stability"));
}

TEST_F(Stable, TheOptionGivesATableAndAPictureEvenOfALinearCell) {
  const Json found = json("filapol solve small_box --stability --json -qo a");
  EXPECT_EQ(found["stability"]["stable"], true);
  EXPECT_EQ(found["stability"]["modes"].size(), 3);
  EXPECT_THAT(folder().list("a"), testing::IsSupersetOf({"modes.csv", "figure-mode.svg"}));
  EXPECT_EQ(json("filapol show a --json")["stability"], found["stability"]);
}

TEST_F(Stable, ASweepSaysWhere) {
  const Json found =
      json(fmt::format("filapol sweep {} --vary N=9000,5200 --json -qo a", two_poles));
  EXPECT_EQ(found["points"][0]["stable"], true);
  EXPECT_EQ(found["points"][1]["stable"], false);
  EXPECT_THAT(messages(found, "unstable"), Contains(HasSubstr("at point 2")));
}

TEST_F(Stable, AFitToAnUnstableStateWarns) {
  folder().write("scan.csv", "x,y,error\n0,21.85,0.1\n0.1,21.85,0.1\n5.75,3.66,0.1\n");
  folder().write("f.toml",
                 "base = 'wave_pinning'\nmirror = true\n[parameters]\nN = 5200\n"
                 "[fit]\nk_0 = [0.066, 0.068]\n[[data]]\nfile = 'scan.csv'\nkind = 'membrane'");
  const Json fit = json("filapol fit f.toml --starts 1 --tolerance 1e-3 --json -q --no-files");
  EXPECT_THAT(messages(fit, "unstable"), Contains(HasSubstr("odd mode of order 0")));
}

TEST_F(Stable, SolveSendsAnOscillationToEvolve) {
  const Outcome outcome = shell("filapol solve min --no-files");
  EXPECT_NE(outcome.status, 0);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("does not settle"), HasSubstr("filapol evolve")));
}

TEST_F(Stable, EvolveGivesThePeriodAndAKymograph) {
  const Json found = json("filapol evolve min --until 2 --frames 4 --tolerance 2e-2 --json -qo a");
  const auto period = decode<Estimate>(found["derived"]["period"]);
  EXPECT_NEAR(period.value, 41.86, period.error + 0.005);
  EXPECT_LT(period.error, 2e-2 * period.value);
  EXPECT_THAT(folder().list("a"), Contains(HasSubstr("kymograph")));
}

TEST_F(Branch, FindsAHopfPointItsFrequencyAndAFold) {
  folder().write("c.toml", brusselator);
  const Json found = json("filapol branch c.toml --vary b=3:4.2:5 --json -qo a");
  ASSERT_EQ(found["events"].size(), 2);
  const Json& hopf = found["events"][0];
  EXPECT_NEAR(hopf["value"].get<double>(), 4, hopf["error"].get<double>());
  EXPECT_LT(hopf["error"], 4e-4);
  EXPECT_THAT(hopf["frequency"].get<double>(),
              RelativelyNear(std::sqrt(0.9375) / (2 * std::numbers::pi), 1e-4));
  const Json& fold = found["events"][1];
  EXPECT_NEAR(fold["value"].get<double>(), std::pow(37.0 / 6, 2) * 3 / 28,
              fold["error"].get<double>());
  EXPECT_EQ(found["points"].front()["stable"], true);
  EXPECT_EQ(found["points"].back()["stable"], false);
  EXPECT_THAT(output("filapol show a"), HasSubstr("Hopf"));
}

TEST_F(Branch, GivesTheSameTablesOnTwoRanksAndAfterAnInterrupt) {
  const std::string command = fmt::format("filapol branch {} --vary N=5600:4500:6", two_poles);
  must(fmt::format("{0} -qo whole; ranks 2 {0} -qo shared", command));
  EXPECT_EQ(shell(command + " -o out & until [ -s out/.filapol-spool* ] || ! kill -0 $!; do sleep "
                            "0.002; done; kill -TERM $!; wait $!")
                .status,
            130);
  EXPECT_THAT(shell(command + " -o out --resume").err, HasSubstr("Resuming"));
  for (const std::string file : {"/branch.csv", "/events.csv"}) {
    EXPECT_EQ(folder().read("shared" + file), folder().read("whole" + file));
    EXPECT_EQ(folder().read("out" + file), folder().read("whole" + file));
  }
  EXPECT_THAT(folder().read("whole/events.csv"), HasSubstr("fold,4819.8"));
}

TEST_F(Branch, NeedsOneKeyAndTwoEnds) {
  expect_refusal("filapol branch par", {"--vary"});
  expect_refusal("filapol branch wave_pinning --vary N=5600", {"5600:4500"});
  expect_refusal("filapol branch wave_pinning --vary N=1:2 --vary u=1:2", {"one key", "--set"});
  expect_refusal("filapol branch wave_pinning --vary N=5600:-1", {"N"});
}

TEST_F(WholeRod, TakesUpAMirroredStateButNotTheReverse) {
  const Json mirrored = json("filapol solve pom1 --json -qo half");
  const Json whole = json(
      "filapol evolve pom1 --set mirror=false --initial half --times 1 --tolerance 1e-3 --json "
      "-qo whole");
  EXPECT_EQ(whole["mirror"], false);
  EXPECT_THAT(value(whole, "polarization"), RelativelyNear(value(mirrored, "polarization"), 1e-3));
  expect_refusal("filapol evolve pom1 --initial whole --times 1", {"mirror"});
  expect_refusal("filapol solve baseline --set mirror=false", {"a dish has only one"});
}

TEST_F(WholeRod, StoredResultsStillOpen) {
  take_fixtures(4);
  EXPECT_THAT(output("filapol show branch.h5"), HasSubstr("Folds and crossings"));
  const Json stored = json("filapol show --json whole-rod.h5");
  EXPECT_EQ(stored["stability"]["stable"], true);
  const Json next = json(
      "filapol evolve wave_pinning --initial whole-rod.h5 --times 0 --tolerance 1e-2 --json "
      "--no-files");
  for (const char* name : {"active.center", "active.far"})
    EXPECT_THAT(value(next, name), RelativelyNear(value(stored, name), 2e-2));
}

}  // namespace
}  // namespace filapol::test
