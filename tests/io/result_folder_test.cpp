#include "io/store/result_folder.h"

#include <gmock/gmock.h>

#include "io/base/text_file.h"
#include "support/files.h"

namespace filapol::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> save(const Scratch& scratch, std::initializer_list<const char*> names,
                              const char* text) {
  ResultFolder folder(scratch / "out", IfOccupied::take_over);
  for (const char* name : names) write_text(folder.staging() / name, text);
  return folder.commit();
}

TEST(ResultFolder, ReplacingRemovesTheEarlierResultAndNothingElse) {
  const Scratch scratch;
  save(scratch, {"result.h5", "old.csv"}, "first");
  scratch.write("out/notes.txt", "mine");
  scratch.write("out/new.csv", "mine");
  EXPECT_THAT(save(scratch, {"result.h5", "new.csv"}, "second"),
              ElementsAre(testing::EndsWith("out/new.csv.kept-1")));
  EXPECT_THAT(scratch.list("out"),
              ElementsAre(".filapol-files", "new.csv", "new.csv.kept-1", "notes.txt", "result.h5"));
  EXPECT_EQ(scratch.read("out/result.h5"), "second");
  EXPECT_EQ(scratch.read("out/new.csv.kept-1"), "mine");
}

TEST(ResultFolder, ARunThatDoesNotCommitLeavesTheEarlierResult) {
  const Scratch scratch;
  save(scratch, {"result.h5"}, "first");
  write_text(ResultFolder(scratch / "out", IfOccupied::take_over).staging() / "result.h5", "half");
  EXPECT_THAT(scratch.list("out"), ElementsAre(".filapol-files", "result.h5"));
  EXPECT_EQ(scratch.read("out/result.h5"), "first");
}

TEST(ResultFolder, TheNextRunFinishesACommitThatWasCutShort) {
  const Scratch scratch;
  save(scratch, {"result.h5", "a.csv", "b.csv"}, "first");
  std::filesystem::remove(scratch / "out/a.csv");
  scratch.write("out/.filapol-committed/a.csv", "second");
  scratch.write("out/.filapol-committed/result.h5", "second");
  scratch.write("out/.filapol-committed/.filapol-files", "a.csv\nresult.h5\n");
  EXPECT_THAT(refusal([&] { ResultFolder(scratch / "out", IfOccupied::refuse); }),
              HasSubstr("--force"));
  EXPECT_THAT(scratch.list("out"), ElementsAre(".filapol-files", "a.csv", "result.h5"));
  EXPECT_EQ(scratch.read("out/result.h5"), "second");
}

TEST(ResultFolder, BelongsToOneRunAtATime) {
  const Scratch scratch;
  const ResultFolder first(scratch / "out", IfOccupied::refuse);
  EXPECT_THAT(refusal([&] { ResultFolder(scratch / "out", IfOccupied::take_over); }),
              HasSubstr("another run"));
  EXPECT_TRUE(std::filesystem::exists(first.staging()));
}

TEST(ResultFolder, AListCannotPointOutsideItsFolder) {
  const Scratch scratch;
  scratch.write("thesis.tex", "mine");
  scratch.write("out/.filapol-files", "../thesis.tex\n" + (scratch / "thesis.tex").string());
  save(scratch, {"result.h5"}, "new");
  EXPECT_EQ(scratch.read("thesis.tex"), "mine");
}

}  // namespace
}  // namespace filapol::test
