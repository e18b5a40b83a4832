#include "io/gnuplot.h"

#include <gmock/gmock.h>

#include "io/report.h"
#include "support/files.h"

namespace filapol::test {
namespace {

TEST(Gnuplot, TextIsDrawnAndNeverRun) {
  const std::string text = "`touch pwned` ' \" @x {a^b} <i>\nsystem 'touch pwned'";
  const Figure figure{"a", text, text, {text}, {text}, {{text, Stroke::solid, 0, {1, 2}, {3, 4}}}};
  const Scratch folder;
  EXPECT_THAT(write_report(folder.path(), {}, {{"", {figure}}}), testing::IsEmpty());
  EXPECT_THAT(folder.list(), testing::Not(testing::Contains("pwned")));
  EXPECT_THAT(folder.read("figure-a.svg"),
              testing::HasSubstr("`touch pwned` ' \" @x {a^b} &lt;i>"));
}

}  // namespace
}  // namespace filapol::test
