// What a result says beside its numbers, and that it keeps saying it.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

std::vector<std::string> codes(const Json& record) {
  std::vector<std::string> found;
  for (const Json& warning : record.at("warnings")) found.push_back(warning.at("code"));
  return found;
}

class Remarks : public Command {
 protected:
  /// The printed text, with its lines joined.
  std::string prose(const std::string& script) { return replace_all(output(script), "\n", " "); }

  void expect_kept(const std::string& command, const std::string& code, const std::string& words) {
    SCOPED_TRACE(command);
    const Outcome outcome = shell(command);
    EXPECT_THAT(outcome.err, HasSubstr(words));
    EXPECT_THAT(codes(Json::parse(outcome.out)), Contains(code));
    EXPECT_EQ(folder().read("out/summary.json"), outcome.out);
    EXPECT_THAT(folder().read("out/report.html"), HasSubstr(words));
    EXPECT_THAT(prose("filapol show out"), AllOf(HasSubstr("Warning: "), HasSubstr(words)));
    EXPECT_EQ(json("/usr/bin/python3 -c 'import h5py; "
                   "print(h5py.File(\"out/result.h5\")[\"warnings\"][()].decode())'"),
              Json::parse(outcome.out)["warnings"]);
  }
};

TEST_F(Remarks, EveryWarningIsKeptInEveryFormOfTheResult) {
  const auto run = [](const std::string& arguments, const char* rest = "") {
    return fmt::format("filapol {} --json --force -o out {}", arguments, rest);
  };
  for (const char* command : {"solve", "exact", "converge --levels 5", "evolve --times 0.01,50",
                              "sweep --vary D_B=10,60"}) {
    expect_kept(run(fmt::format("{} baseline --set copies=1e5", command)), "tip_overfull",
                "times what fits on a microtubule");
  }
  expect_kept(run("solve baseline --set copies=1e5 --set v_F=-0.5"), "far_end_overfull",
              "far end would hold");
  expect_kept(run("evolve small_box --bleach 2um --times 1"), "bleach_exceeds_membrane",
              "exceeds the membrane");
  expect_kept(run("simulate small_box --duration 10"), "too_few_samples", "too few events");
  expect_kept(run("simulate baseline --method paper --duration 0.01"), "layer_too_wide",
              "is not thin");
  expect_kept(run("solve small_box", "-- -ksp_tpye cg"), "petsc_option_unused", "-ksp_tpye");
  expect_kept(run("solve crowded --mesh 4x4"), "front_unsettled", "never settled");
  expect_kept("PATH=$(dirname $(command -v filapol)) " + run("exact baseline"), "figure_missing",
              "gnuplot");
  folder().write("old.toml", "base = 'baseline'\ntitle = 'M\xFCller'");
  expect_kept(run("exact old.toml"), "encoding_assumed", "old.toml:2: this is not UTF-8");
}

TEST_F(Remarks, ASoundResultHasAnEmptyList) {
  for (const char* command :
       {"solve crowded", "exact baseline --set copies=1000",
        "evolve small_box --bleach 0.3 --times 1", "sweep mixed --vary L=1,2"})
    EXPECT_THAT(codes(json(fmt::format("filapol {} --json --no-files", command))), IsEmpty());
}

TEST_F(Remarks, ASweepKeepsThemByPoint) {
  folder().write("t.csv", "name,copies\nfew,1000\nmany,64000\nfewer,100\nMean,10\n");
  const Json summary = json("filapol sweep baseline --points t.csv --json -o out");
  EXPECT_THAT(codes(summary["points"][0]), IsEmpty());
  EXPECT_THAT(codes(summary["points"][1]), ElementsAre("tip_overfull"));
  EXPECT_THAT(codes(summary["points"][3]), ElementsAre("summary_row"));
  EXPECT_THAT(codes(summary), ElementsAre("tip_overfull", "summary_row"));
  EXPECT_THAT(folder().read("out/sweep.csv"), HasSubstr(",ok,,tip_overfull\nfewer,"));
  for (const std::string& text : {folder().read("out/report.html"), prose("filapol show out")})
    EXPECT_THAT(text, AllOf(HasSubstr("Point 2: the tip would hold 8.44"), HasSubstr("Point 4: ")));
}

TEST_F(Remarks, AResultStoredWithoutThemGetsThoseThatItsNumbersTell) {
  must(R"sh(filapol solve baseline --set copies=1e5 -o out; /usr/bin/python3 -c "import h5py, json
with h5py.File('out/result.h5', 'r+') as f:
    summary = json.loads(f['summary'][()])
    del summary['warnings'], summary['drives'], f['warnings']
    f['summary'][()] = json.dumps(summary)")sh");
  const Json stored = json("filapol show out --json");
  EXPECT_THAT(codes(stored), ElementsAre("tip_overfull"));
  EXPECT_THAT(stored["drives"], HasSubstr("Only the motor drive"));
  const Json sweep = json("filapol show --json " +
                          shell_word(source_path("tests/fixtures/format-1/sweep.h5").string()));
  EXPECT_THAT(codes(sweep), IsEmpty());
  EXPECT_THAT(codes(sweep["points"][1]), IsEmpty());
}

TEST_F(Remarks, OneSentenceSaysWhichDrivesAreOn) {
  for (const auto& [changes, words] : std::initializer_list<std::pair<const char*, const char*>>{
           {"", "Only the motor drive is on"},
           {"--set k_MB=0.2", "Both drives are on"},
           {"--set k_MB=0.2 --set v_F=0", "Only the binding drive is on"},
           {"--set k_MB=0.2 --set v_F=0 --set delta=1", "No drive is on"},
           {"--set v_F=-1", "away from the membrane"},
           {"--set u_MF=20.00000002", "delta = 1.000000001 "},
           {"--set u_MF=0", "one way only"},
           {"--set u_MF=0 --set u_FM=0", "blocks the binding cycle"}}) {
    EXPECT_THAT(prose(fmt::format("filapol exact baseline --no-files {}", changes)),
                HasSubstr(words));
  }
  folder().write("t.csv", "name,v_F,k_MB\nwild,0.5,0.1\ndead,0,0.2\n");
  must("filapol sweep baseline --points t.csv -o out");
  EXPECT_THAT(folder().read("out/report.html"), HasSubstr("is on at 1 of the 2 points"));
  EXPECT_THAT(output("filapol show out"), testing::ContainsRegex("2: dead [^\n]* binding\n"));
}

TEST_F(Remarks, EachLengthSaysWhatItMeans) {
  EXPECT_THAT(
      prose("filapol solve baseline --no-files"),
      AllOf(testing::ContainsRegex("decay length = 7.071 µm +how far it diffuses on the membrane"),
            testing::ContainsRegex("run = 1 µm +how far the motors carry"),
            HasSubstr("differs from the decay length")));
  EXPECT_THAT(prose("filapol sweep baseline --vary copies=10,20 --no-files"),
              Not(HasSubstr("copies = ")));
}

}  // namespace
}  // namespace filapol::test
