#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using Simulate = Command;

// False failures: 0.01%.
TEST_F(Simulate, EndsAtItsPrecisionBesideTheSolver) {
  EXPECT_THAT(output("filapol simulate small_box --precision 0.008 --bins 6 -o out"),
              AllOf(HasSubstr("z-score"), HasSubstr("4.82829")));
  const Json summary = json("filapol show out --json");
  for (const char* name : {"polarization", "flux", "power"}) {
    EXPECT_LE(error(summary, name), 0.008 * value(summary, name));
  }
  EXPECT_NEAR(summary["solver"]["polarization"]["z_score"], 0, 4);
  EXPECT_EQ(summary["simulation"]["reliable"], true);
  const Json seen = python("read_with_paraview.py", "xdmf2 out/result.xmf");
  EXPECT_EQ(seen["bulk"]["density"].size(), 36);
  EXPECT_EQ(seen["filament"]["density"], python("read_with_h5py.py", "out/result.h5")["filament"]);
}

TEST_F(Simulate, OneSeedGivesTheSameBitsOnAnyThreadsAndRanks) {
  const std::string command = "filapol simulate small_box --duration 5000 --json --no-files";
  const Json alone = json(command + " --seed 7 --threads 1")["observables"];
  EXPECT_EQ(json(command + " --seed 7 --threads 3")["observables"], alone);
  EXPECT_EQ(json("ranks 3 " + command + " --seed 7 --threads 2")["observables"], alone);
  EXPECT_NE(json(command + " --seed 8")["observables"], alone);
}

TEST_F(Simulate, ResumesAfterAnySignalToTheSameResult) {
  const std::string command =
      "filapol simulate small_box --duration 1.5e5 --threads 1 --bins 8 --json";
  const Json whole = json(command + " -o whole");
  const auto stop = [&](const char* signal, const char* ready) {
    return shell(
        fmt::format("set -m; : >log; {} -o out --resume 2>log & until {} || ! kill -0 $!; do "
                    "sleep 0.01; done; kill -{} $!; wait $!",
                    command, ready, signal));
  };
  EXPECT_EQ(stop("KILL", "[ -e out/checkpoint.h5 ]").status, 137);
  for (const char* signal : {"INT", "TERM"}) {
    // Before it has resumed, a run has nothing to save, and ends without a word.
    const Outcome outcome = stop(signal, "grep -q Resuming log");
    EXPECT_EQ(outcome.status, 130);
    EXPECT_THAT(folder().read("log"), AllOf(HasSubstr("Resuming"), HasSubstr("--resume -o out")));
  }
  expect_refusal(command + " -o out", {"unfinished run", "--resume"});
  expect_refusal(command + " -o out --resume --seed 2", {"another run", "seed is 1, not 2"});

  EXPECT_EQ(json("ranks 2 " + command + " -o out --resume")["observables"], whole["observables"]);
  EXPECT_EQ(folder().read("out/filament.csv"), folder().read("whole/filament.csv"));
  EXPECT_THAT(folder().list("out"), testing::Not(testing::Contains("checkpoint.h5")));
  EXPECT_THAT(shell(command + " -o out --resume").err, HasSubstr("finished already"));
  expect_refusal(command + " -o out --resume --set L=2", {"result of another run", "L is 1"});
}

TEST_F(Simulate, ThePapersWalkSaysWhatItCannotDoOnTheBaseline) {
  const Outcome outcome =
      shell("filapol simulate baseline --method paper --precision 0.01 --max-seconds 1");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("layer of 0.005 µm is not thin"), HasSubstr("1.7% per step"),
                    HasSubstr("which will take about"), HasSubstr("too few events")));
  EXPECT_THAT(outcome.out, HasSubstr("Caution"));
}

TEST_F(Simulate, RefusesWhatNoWalkSupports) {
  expect_refusal("filapol simulate baseline --set D_B=inf", {"finite D_B"});
  expect_refusal("filapol simulate baseline --set k_MB=0", {"forget its start"});
  expect_refusal("filapol simulate baseline --layer 1nm", {"--method paper"});
  expect_refusal("filapol simulate small_box --method paper --layer 2", {"layer of 2", "0.5"});
  expect_refusal("filapol simulate baseline --duration '3 um'", {"--duration", "a time"});
  expect_refusal("filapol simulate baseline --seed -1", {"--seed"});
}

}  // namespace
}  // namespace filapol::test
