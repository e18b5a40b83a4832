#include "io/report/gnuplot.h"

#include <gmock/gmock.h>

#include "io/report/report.h"
#include "support/files.h"
#include "system/subprocess.h"

namespace filapol::test {
namespace {

TEST(Gnuplot, TextIsDrawnAndNeverRun) {
  const std::string text = "`touch pwned` ' \" @x {a^b} <i>\nsystem 'touch pwned'";
  const Figure figure{"a", text, text, {text}, {text}, {{text, Stroke::solid, 0, {1, 2}, {3, 4}}}};
  const Scratch folder;
  EXPECT_THAT(draw_figures(folder.path(),
                           [&] {
                             return std::vector<Gallery>{{"", {figure}}};
                           })
                  .warnings,
              testing::IsEmpty());
  EXPECT_THAT(folder.list(), testing::Not(testing::Contains("pwned")));
  EXPECT_THAT(folder.read("figure-a.svg"), testing::HasSubstr("`touch pwned` ' \" @x {a^b} &lt;i"));
}

TEST(Gnuplot, FiguresThatCannotBeMadeBecomeAWarning) {
  const Scratch folder;
  const Pictures pictures = draw_figures(
      folder.path(), []() -> std::vector<Gallery> { throw std::out_of_range("no such curve"); });
  ASSERT_EQ(pictures.warnings.size(), 1);
  EXPECT_THAT(pictures.warnings[0].message, testing::HasSubstr("no such curve"));
}

TEST(Gnuplot, AProgramThatHangsIsEnded) {
  EXPECT_EQ(Subprocess({"sleep", "1000"}, ".").wait(std::chrono::milliseconds(20)).end,
            ProgramOutcome::End::timed_out);
}

}  // namespace
}  // namespace filapol::test
