#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

class BadInput : public Command {
 protected:
  /// `line` becomes line 3 of a case file.
  void expect_line_refused(const std::string& line, const std::string& cause,
                           const std::string& fix) {
    folder().write("cell.toml", "base = 'baseline'\n[parameters]\n" + line + "\n");
    expect_refusal("filapol solve cell.toml", {"cell.toml:3: ", cause, fix});
    EXPECT_THAT(folder().list(), testing::ElementsAre("cell.toml"));
  }
};

TEST_F(BadInput, ACaseFileErrorNamesFileLineKeyAndFix) {
  expect_line_refused("k_FB = -1", "k_FB = -1 is negative", "0 or above");
  expect_line_refused("u_BF = nan", "u_BF = nan is not a number", "Give a finite number");
  expect_line_refused("D_F = inf", "D_F = inf is infinite", "Give a finite number");
  expect_line_refused("D_B = 0", "D_B = 0", "above 0, or inf");
  expect_line_refused("R = '10 nm'", "does not exceed r", "Make the cell's radius R larger");
  expect_line_refused("D_M = '5 um/s'", "D_M = \"5 um/s\" has the wrong dimension", "um^2/s");
  expect_line_refused("DB = 10", "unknown key 'DB'", "did you mean D_B?");
  expect_line_refused("colour = 3", "unknown key 'colour'", "choose from r, R, L");
  expect_line_refused("D_B = [1, 2]", "D_B must be one number", "sweep");
  expect_line_refused("title = 'late'", "title is not a parameter", "Move it above");
  expect_line_refused("r = 12.5 nm", "\n    r = 12.5 nm\n", "Write it as: r = \"12.5 nm\"");
  expect_line_refused("u_BF = 1,000", "\n    u_BF = 1,000\n", "decimals or thousands");
}

TEST_F(BadInput, MissingParametersAreListed) {
  must("grep -v '^k_' " + source_path("cases/baseline.toml").string() + " > cell.toml");
  expect_refusal("filapol exact cell.toml", {"cell.toml:8: missing k_FB, k_MB", "base = "});
}

TEST_F(BadInput, AMissingCaseGetsASuggestion) {
  expect_refusal("filapol solve basline", {"no case file 'basline'", "did you mean baseline?"});
}

TEST_F(BadInput, UsageErrorsSayWhatToType) {
  expect_refusal("filapol", {"name a command"});
  expect_refusal("filapol slove baseline", {"did you mean solve?"});
  expect_refusal("filapol solve", {"CASE is required"});
  expect_refusal("filapol solve baseline --tolerence 1e-3", {"did you mean --tolerance?"});
  expect_refusal("filapol solve baseline --tolerance 0", {"between 0 and 1"});
  expect_refusal("filapol solve baseline --mesh 96", {"96x48"});
  expect_refusal("filapol solve baseline --mesh 1x9", {"too small"});
  expect_refusal("filapol solve baseline --set D_B", {"--set D_B=10"});
  expect_refusal("filapol solve baseline --set alpha=1 --set v_F=1", {"Keep one of the two"});
  expect_refusal("filapol show nothing", {"no such file"});
}

TEST_F(BadInput, UnderMpiItIsSaidOnce) {
  expect_refusal("ranks 2 filapol solve baseline --set k_MB=-1", {"--set: k_MB = -1"});
}

}  // namespace
}  // namespace filapol::test
