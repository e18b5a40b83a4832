#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Evolve = Command;

TEST_F(Evolve, WritesFramesThatParaViewPlays) {
  const Json summary = json("filapol evolve small_box --times 0,0.5,2 --json -o out");
  ASSERT_EQ(summary["frames"].size(), 3);
  EXPECT_EQ(summary, json("filapol show out --json"));
  EXPECT_THAT(folder().read("out/evolution.csv"), testing::StartsWith("time,polarization,"));
  EXPECT_THAT(folder().read("out/report.html"), HasSubstr("It is halfway after"));
  for (const std::string reader : {"xdmf2", "xdmf3"}) {
    SCOPED_TRACE(reader);
    const Json seen = python("read_with_paraview.py", reader + " out/result.xmf 0.5");
    EXPECT_EQ(seen["times"], Json({0, 0.5, 2}));
    const double center = value(summary["frames"][1], "membrane_center_density");
    EXPECT_NEAR(seen["membrane"]["density"][0], center, 1e-4 * center);
  }
}

TEST_F(Evolve, HalfTimesLieWhereTheSignalIsHalfway) {
  const auto half_time = [&](const std::string& options) {
    return json("filapol evolve baseline --json --no-files --times 0.1 " +
                options)["derived"]["half_time"]["value"]
        .get<double>();
  };
  const Json formed =
      json(fmt::format("filapol evolve baseline --json --no-files --times {}", half_time("")));
  EXPECT_NEAR(value(formed, "polarization"), 12.45213 / 2, 2e-3);
  const Json recovered =
      json(fmt::format("filapol evolve baseline --json --no-files --bleach 2 --times {},1000",
                       half_time("--bleach 2000nm")));
  EXPECT_NEAR(value(recovered["frames"][0], "recovery"), value(recovered, "recovery") / 2, 2e-4);
}

TEST_F(Evolve, StartsFromAStoredResultOfTheSameCell) {
  must("filapol solve small_box -o before");
  const Json summary =
      json("filapol evolve small_box --set v_F=0 --initial before --times 0,1 --json");
  EXPECT_NEAR(value(summary["frames"][0], "polarization"), 4.828286, 5e-4);
  EXPECT_LT(value(summary, "polarization"), 4.5);
  expect_refusal("filapol evolve small_box --set L=3 --initial before", {"--set L="});
}

TEST_F(Evolve, AStoredSteadyStateStaysPutWithinTheErrorBars) {
  for (const std::string name : {"baseline", "crowded"}) {
    const Json steady = json("filapol solve " + name + " --tolerance 1e-7 --json --no-files");
    must("filapol solve " + name + " --tolerance 1e-3 -o on --force");
    const Json summary =
        json("filapol evolve " + name + " --initial on --times 0.01,0.1 --json --no-files");
    for (const Json& frame : summary["frames"])
      EXPECT_NEAR(value(frame, "flux"), value(steady, "flux"), error(frame, "flux")) << name;
  }
}

TEST_F(Evolve, ABleachStartsAsACleanStep) {
  const Json summary =
      json("filapol evolve baseline --set copies=100 --bleach 2 --times 0 --json -o out");
  EXPECT_FALSE(summary["derived"].contains("proteins_in_bulk"));
  const Json file = python("read_with_h5py.py", "out/result.h5");
  for (std::size_t j = 0; j < file["s"].size(); ++j) {
    if (file["s"][j] < 1.6) {
      EXPECT_EQ(file["membrane"][j], 0);
    }
    if (file["s"][j] > 2.6) {
      EXPECT_LE(file["membrane"][j], file["membrane"][j - 1]);
    }
  }
}

// The second starts so early that it falls back on time steps.
TEST_F(Evolve, GivesTheSameTableOnThreeRanksAndAfterAnInterrupt) {
  for (const std::string times :
       {"--until 20 --frames 300", "--times 1e-7:1:100:log --tolerance 1e-3"}) {
    const std::string command = "filapol evolve baseline " + times;
    must(fmt::format("rm -rf whole shared out; {0} -o whole; ranks 3 {0} -o shared", command));
    EXPECT_TRUE(folder().read("shared/evolution.csv") == folder().read("whole/evolution.csv"));
    EXPECT_EQ(
        shell(command + " -o out & until [ -s out/.filapol-spool* ] || ! kill -0 $!; do sleep "
                        "0.002; done; kill -TERM $!; wait $!")
            .status,
        130);
    EXPECT_THAT(shell(command + " -o out --resume").err, HasSubstr("Resuming"));
    EXPECT_TRUE(folder().read("out/evolution.csv") == folder().read("whole/evolution.csv"));
  }
}

// A checkpoint is due after a second on the clock, which a fast machine spends stopped.
TEST_F(Evolve, GivesTheSameTableAfterAKill) {
  const std::string command = "filapol evolve crowded --until 2 --frames 20 ";
  must(command + "-o whole");
  const Outcome killed = shell(command + R"(-o out &
until [ -s out/.filapol-spool* ] || ! kill -0 $!; do sleep 0.01; done
kill -STOP $!; sleep 1.1; kill -CONT $!
until [ -e out/checkpoint.h5 ] || ! kill -0 $!; do sleep 0.01; done
kill -KILL $!; wait $!)");
  EXPECT_EQ(killed.status, 137);
  EXPECT_THAT(shell(command + "-o out --resume").err, HasSubstr("Resuming"));
  EXPECT_TRUE(folder().read("out/evolution.csv") == folder().read("whole/evolution.csv"));
}

TEST_F(Evolve, TheHalfTimeDoesNotDependOnHowLateTheFirstFrameIs) {
  for (const std::string start : {"", "--bleach 2"}) {
    const auto half_time = [&](const std::string& time) {
      const Json summary =
          json(fmt::format("filapol evolve baseline --json --no-files --times {} {}", time, start));
      return decode<Estimate>(summary["derived"]["half_time"]);
    };
    const Estimate usual = half_time("1");
    const Estimate late = half_time("1e12");
    EXPECT_NEAR(late.value, usual.value, late.error + usual.error) << start;
  }
}

// At first the filament only gathers, at the rate 2πr u_BF b.
TEST_F(Evolve, AVeryEarlyFrameIsNotLostInTheRoundingOfTheSteadyState) {
  const Json early = json("filapol evolve baseline --set D_B=inf --times 1e-9 --json --no-files");
  const double rate = 2 * 0.0125 * 100 / (10.0125 * 10.0125 - 0.0125 * 0.0125);
  EXPECT_NEAR(value(early, "fraction_filament"), 1e-9 * rate, 1e-13 * rate);
}

TEST_F(Evolve, ChoosesFramesThatShowTheProcess) {
  const std::string command = "filapol evolve baseline --tolerance 1e-2 --json --no-files ";
  const Json frames = json(command + "--bleach 0.2um")["frames"];
  ASSERT_EQ(frames.size(), 25);
  EXPECT_LT(value(frames[0], "recovery"), 0.15);
  for (std::size_t n = 1; n < frames.size(); ++n)
    EXPECT_LT(value(frames[n], "recovery") - value(frames[n - 1], "recovery"), 0.15);
  EXPECT_GT(value(frames.back(), "recovery"), 0.99);
  EXPECT_EQ(json(command)["frames"][0]["time"], 2);
  EXPECT_EQ(json(command + "--bleach 0.2um --until 50")["frames"][0]["time"], 2);
}

TEST_F(Evolve, AnyTimeAfterTheEndGivesTheSteadyState) {
  for (const char* times : {"--until 1e19", "--times 1e19", "--until 1e30", "--times 1:1e30:40:log",
                            "--bleach 2 --until 1e25"}) {
    const Json summary = json(fmt::format("filapol evolve baseline {} --json --no-files", times));
    EXPECT_NEAR(value(summary, "polarization"), 12.45213, 1e-3) << times;
  }
}

TEST_F(Evolve, RefusesWhatCannotBeMeant) {
  const auto refuses = [&](const std::string& options, const std::string& reason) {
    expect_refusal("filapol evolve baseline " + options, {reason});
  };
  refuses("--times 2,1", "increasing order");
  refuses("--until 1 --frames 1000000000", "100000");
  refuses("--initial bulk --bleach 2", "nothing to bleach");
  refuses("--bleach 1nm", "bleaches no membrane");
  refuses("--initial nowhere", "no such result");
  EXPECT_THAT(folder().list(), testing::IsEmpty());
}

}  // namespace
}  // namespace filapol::test
