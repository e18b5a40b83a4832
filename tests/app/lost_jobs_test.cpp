// Workers that die in the middle of a real study, and --resume of what is not the same run.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

// Each lasts several times as long as a worker takes to start.
constexpr std::array studies{
    std::pair{"sweep", "sweep baseline --vary D_B=1:100:500:log"},
    std::pair{"uncertainty", "uncertainty baseline --spread D_M=2 --spread k_MB=2 --samples 128"},
    std::pair{"optimize",
              "optimize baseline --maximize polarization --at-most power=0.1,1 --free v_F=0.01:1 "
              "--free u_BF=10:5000"},
    std::pair{"fit", "fit f.toml --starts 16"}};

class LostJobs : public Command,
                 public testing::WithParamInterface<std::pair<const char*, const char*>> {
 protected:
  void SetUp() override {
    folder().write("f.toml", fmt::format("base = 'pom1'\n[fit]\nD_M = [0.001, 10]\n[[data]]\nfile "
                                         "= '{}'\nkind = 'membrane'\nblur = 0.78\noffset = 'fit'\n",
                                         source_path("examples/pom1/profile.csv").string()));
  }

  static std::string command() {
    return fmt::format("filapol {} --threads 2 --json ", GetParam().second);
  }
  static std::string with_deaths(int count) {
    return fmt::format("DEATHS={} LD_PRELOAD={} {}", count, shell_word(FILAPOL_DEADLY_JOB),
                       command());
  }
  /// Without what tells how it was run.
  static Json result_of(Json summary) {
    summary.erase("timing");
    summary.erase("command_line");
    return summary;
  }
};

TEST_P(LostJobs, AreRedoneAtOnceOrReportedAndRedoneOnResuming) {
  const Json survivor = result_of(json(with_deaths(2) + "-o survivor"));
  EXPECT_EQ(folder().read("deaths"), "xx");

  must("rm deaths deadly-job");
  const Outcome lost = shell(with_deaths(100) + "-o out");
  EXPECT_EQ(folder().read("deaths"), "xxx");
  EXPECT_EQ(lost.status, 1);
  EXPECT_THAT(lost.out + lost.err,
              AllOf(HasSubstr("killed or crashed 3 times"), HasSubstr("--resume -o out")));

  const Outcome resumed = shell(command() + "-o out --resume");
  EXPECT_EQ(resumed.status, 0);
  EXPECT_THAT(resumed.err, HasSubstr("Resuming"));
  EXPECT_EQ(output("ls -d out/.filapol* out/*.h5"), "out/.filapol-files\nout/result.h5\n");
  const Json undisturbed = result_of(json(command() + "-o undisturbed"));
  EXPECT_TRUE(survivor == undisturbed) << Json::diff(survivor, undisturbed);
  EXPECT_TRUE(result_of(Json::parse(resumed.out)) == undisturbed);
}

INSTANTIATE_TEST_SUITE_P(Studies, LostJobs, testing::ValuesIn(studies),
                         [](const auto& study) { return study.param.first; });

using Resuming = Command;

TEST_F(Resuming, SaysInWordsWhatDiffers) {
  folder().write("a.csv", "x,y\n0,3\n0.5,2\n1,1\n");
  folder().write("b.csv", "x,y\n0,3\n0.5,2\n1,1.5\n");
  for (const auto& [name, table, blur] :
       {std::tuple{"a", "a", 0.1}, {"b", "b", 0.1}, {"c", "a", 0.2}})
    folder().write(
        fmt::format("{}.toml", name),
        fmt::format("base = 'pom1'\n[[data]]\nfile = '{}.csv'\nkind = 'membrane'\nblur = {}\n",
                    table, blur));
  struct Change {
    std::string command, first;
    std::vector<std::pair<std::string, std::string>> others;  // with what is said of each
  };
  const std::vector<Change> changes{
      {"sweep small_box --method exact",
       "--vary L=1,2 --vary v_F=3,4,5",
       {{"--vary L=1,2,3 --vary v_F=4,5", "L is [1, 2], not [1, 2, 3]"}}},
      {"sweep small_box --method exact",
       "--vary L=1:2:20",
       {{"--vary L=1:2:20:log", "points have other values"}}},
      {"uncertainty small_box --samples 2",
       "--spread D_M=2 --spread k_MB=2",
       {{"--spread k_MB=2 --spread D_M=2", "order of the spreads is [D_M, k_MB], not [k_MB, D_M]"},
        {"--spread D_M=2 --spread k_MB=3", "factor of k_MB is 2, not 3"}}},
      {"evolve small_box --tolerance 0.1",
       "--times 1,3",
       {{"--times 2,3", "times is [1, 3], not [2, 3]"}}},
      {"fit",
       "a.toml",
       {{"a.toml --set u_BF=5", "u_BF is 100, not 5"},
        {"b.toml", "content of data_1"},
        {"c.toml", "blur of data_1 is 0.1, not 0.2"}}}};
  for (const auto& [command, first, others] : changes) {
    must(fmt::format("filapol {} {} -o out --force", command, first));
    for (const auto& [other, difference] : others)
      expect_refusal(fmt::format("filapol {} {} -o out --resume", command, other),
                     {"another run", difference});
  }
}

}  // namespace
}  // namespace filapol::test
