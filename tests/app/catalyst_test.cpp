#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Catalyst : public Command {
 protected:
  /// Runs a command under the integrating pipeline, and returns its summary and the steps seen.
  std::pair<Json, Json> integrate(const std::string& command) {
    const Outcome outcome = shell(
        fmt::format("rm -f integrals.jsonl; {} --json --no-files --quiet --catalyst {}", command,
                    shell_word(source_path("tests/app/integrate_channels.py").string())));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
    const std::string lines(trimmed(folder().read("integrals.jsonl")));
    return {Json::parse(outcome.out), Json::parse("[" + replace_all(lines, "\n", ",") + "]")};
  }

  /// ParaView joins the nodes by straight lines, which costs the bulk a little.
  static void expect_fractions(const Json& step, const Json& result) {
    for (const auto& [name, tolerance] :
         {std::pair{"filament", 1e-3}, {"membrane", 1e-3}, {"bulk", 1e-3}}) {
      const double fraction = value(result, std::string("fraction_") + name);
      EXPECT_NEAR(step.at(name), fraction, tolerance * fraction) << name;
    }
  }
};

TEST_F(Catalyst, APipelinesIntegralsAreTheFractionsOnOneAndTwoRanks) {
  for (const std::string launcher : {"", "ranks 2 "}) {
    SCOPED_TRACE(launcher);
    const auto [summary, steps] = integrate(launcher + "filapol evolve baseline --times 0,1,20");
    ASSERT_EQ(steps.size(), 3);
    for (std::size_t n = 0; n < steps.size(); ++n) {
      EXPECT_EQ(steps[n]["time"], summary["frames"][n]["time"]);
      EXPECT_NEAR(steps[n]["area"], 100, 1e-10) << "no cell is missing, or counted twice";
      expect_fractions(steps[n], summary["frames"][n]);
    }
  }
}

TEST_F(Catalyst, FiresForEachLevelOfASolveAndEachPointOfASweep) {
  const auto [solved, levels] = integrate("filapol solve baseline");
  EXPECT_GE(levels.size(), 4);
  expect_fractions(levels.back(), solved);
  const auto [swept, points] = integrate("ranks 2 filapol sweep baseline --vary u_BF=10,100,1000");
  ASSERT_EQ(points.size(), 3);
  for (std::size_t n = 0; n < points.size(); ++n) expect_fractions(points[n], swept["points"][n]);
}

TEST_F(Catalyst, TheMembraneOfARodHasItsSideWall) {
  const auto [solved, levels] = integrate("ranks 2 filapol solve pom1");
  expect_fractions(levels.back(), solved);
}

TEST_F(Catalyst, AWholeRodShowsBothItsHalves) {
  const auto [solved, levels] = integrate("filapol solve pom1 --set mirror=false");
  for (const std::string name : {"filament", "membrane", "bulk"})
    EXPECT_NEAR(levels.back().at(name).get<double>() / value(solved, "fraction_" + name), 2, 2e-3);
}

TEST_F(Catalyst, ANetworkOnTwoRanksShowsTheSumOfItsStates) {
  const auto [solved, levels] = integrate("ranks 2 filapol solve tug_of_war --tolerance 1e-3");
  const double carried = value(solved, "outward.amount") + value(solved, "inward.amount");
  EXPECT_NEAR(levels.back().at("filament"), carried, 1e-3 * carried);
  EXPECT_NEAR(levels.back().at("bulk"), value(solved, "free.amount"), 1e-3);
}

TEST_F(Catalyst, RendersFramesThatChangeWithoutADisplay) {
  for (const std::string command : {"filapol evolve baseline", "ranks 2 filapol evolve pom1"}) {
    SCOPED_TRACE(command);
    const Outcome outcome = shell("unset DISPLAY; " + command +
                                  " --times 0.5,20 --catalyst render --quiet --force -o out");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
    EXPECT_GT(python("describe_picture.py", "out/catalyst/frame_0001.png")["colours"], 2000);
    EXPECT_GT(python("compare_pictures.py", "out/catalyst/frame_000[01].png"), 0.05);
  }
}

TEST_F(Catalyst, ExtractSavesEachChannel) {
  must("filapol exact small_box --catalyst extract -o 'a {b}'");
  EXPECT_THAT(
      folder().list("a {b}/catalyst"),
      testing::IsSupersetOf({"bulk_000000.pvtu", "filament_000000.pvtu", "membrane_000000.pvtu"}));
  must("touch 'a {b}/catalyst/mine.png'; filapol exact small_box --force -o 'a {b}'");
  EXPECT_THAT(folder().list("a {b}/catalyst"), testing::ElementsAre("mine.png"));
}

TEST_F(Catalyst, LiveShowsEachFrameToAClientOnLoopback) {
  const Json seen =
      python("watch_live.py",
             "filapol evolve baseline --times 1,2,5 --catalyst live --no-files | tail -n 1");
  EXPECT_EQ(seen["status"], 0);
  ASSERT_EQ(seen["peaks"].size(), 3);
  EXPECT_LT(seen["peaks"][0], seen["peaks"][2]);
}

TEST_F(Catalyst, AScriptThatFailsCostsOnlyTheExitStatus) {
  for (const auto& [launcher, body] :
       {std::pair{"", "raise ValueError('no good')"},
        {"", "from paraview import simple\nsimple.TrivialProducer(registrationName='no good')"},
        {"ranks 2 ", "def catalyst_execute(info):\n    raise SystemExit('no good')"}}) {
    SCOPED_TRACE(body);
    folder().write(
        "bad.py",
        fmt::format("from paraview import catalyst\noptions = catalyst.Options()\n{}\n", body));
    const Outcome outcome = shell(fmt::format(
        "{}filapol evolve small_box --times 1,2 --catalyst bad.py --force -o out", launcher));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("no good"), HasSubstr("bad.py was stopped")));
    EXPECT_EQ(json("filapol show out --json")["frames"].size(), 2);
  }
}

TEST_F(Catalyst, AMissingScriptOrPluginIsRefusedBeforeAnyWork) {
  expect_refusal("filapol solve baseline --catalyst rendr", {"rendr", "render, extract, live"});
  must(
      "mkdir -p alone/bin; cp $(command -v filapol) alone/bin; alone/bin/filapol solve baseline "
      "--no-files");
  expect_refusal("alone/bin/filapol solve baseline --catalyst render", {"plug-in", "paraview-dev"});
  EXPECT_THAT(folder().list(), testing::ElementsAre("alone"));
}

}  // namespace
}  // namespace filapol::test
