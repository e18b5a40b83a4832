#include "io/store/result_folder.h"

#include <gmock/gmock.h>

#include "support/files.h"
#include "text/text_file.h"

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

TEST(ResultFolder, LocksARegularFileAsNfsAndLustreRequire) {
  const Scratch scratch;
  const ResultFolder folder(scratch / "out", IfOccupied::refuse);
  EXPECT_TRUE(is_regular_file(scratch / "out/.filapol-lock"));
  EXPECT_TRUE(FileLock(scratch / "out/.filapol-lock").was_refused());
}

/// Two runs in one folder, as on two nodes that do not see each other's locks.
class Unlocked : public testing::Test {
 protected:
  std::unique_ptr<ResultFolder> start(const char* text) {
    remove(scratch_ / "out/.filapol-lock");
    auto run = std::make_unique<ResultFolder>(scratch_ / "out", IfOccupied::take_over);
    write_text(run->staging() / "result.h5", text);
    write_text(run->spool(), text);
    return run;
  }
  static void keep_checkpoint(ResultFolder& run, const char* text) {
    run.replace_checkpoint([&](const std::filesystem::path& file) { write_text(file, text); });
  }

  Scratch scratch_;
};

TEST_F(Unlocked, TheFirstResultTakesTheFolder) {
  auto slow = start("slow");
  EXPECT_THAT(start("quick")->commit(), testing::IsEmpty());
  EXPECT_EQ(read_text(slow->spool(), 100), "slow");
  EXPECT_THROW(keep_checkpoint(*slow, "slow"), std::runtime_error) << "resuming would replace it";

  EXPECT_THAT(slow->commit(), ElementsAre(HasSubstr("out/kept-1")));
  slow.reset();
  EXPECT_EQ(scratch_.read("out/result.h5"), "quick");
  EXPECT_EQ(scratch_.read("out/kept-1/result.h5"), "slow");
  EXPECT_THAT(scratch_.list("out"), ElementsAre(".filapol-files", "kept-1", "result.h5"));
}

TEST_F(Unlocked, SoDoesTheFirstCheckpoint) {
  auto slow = start("slow");
  auto quick = start("quick");
  keep_checkpoint(*slow, "slow");
  EXPECT_THROW(keep_checkpoint(*quick, "quick"), std::runtime_error);
  EXPECT_THAT(quick->commit(), ElementsAre(HasSubstr("out/kept-1")));
  const std::string spool = slow->spool().filename();
  quick.reset();
  slow.reset();
  EXPECT_THAT(scratch_.list("out"), ElementsAre(spool, "checkpoint.h5", "kept-1"));
  EXPECT_EQ(scratch_.read("out/checkpoint.h5"), "slow");
}

// People do that to keep their files on a scratch file system.
TEST_F(Unlocked, TouchingAFileDoesNotMakeItAnothers) {
  save(scratch_, {"result.h5"}, "old");
  auto run = start("new");
  keep_checkpoint(*run, "early");
  for (const char* name : {"out/result.h5", "out/checkpoint.h5"})
    last_write_time(scratch_ / name,
                    std::filesystem::file_time_type::clock::now() + std::chrono::hours(1));
  keep_checkpoint(*run, "late");
  EXPECT_THAT(run->commit(), testing::IsEmpty());
  run.reset();
  EXPECT_THAT(scratch_.list("out"), ElementsAre(".filapol-files", "result.h5"));
}

TEST_F(Unlocked, ACommitDoesNotMeddleWithOneThatIsUnderWay) {
  const auto run = start("mine");
  scratch_.write("out/.filapol-committed/result.h5", "theirs");
  EXPECT_THAT(run->commit(), ElementsAre(HasSubstr("out/kept-1")));
  EXPECT_EQ(scratch_.read("out/.filapol-committed/result.h5"), "theirs");
  EXPECT_EQ(read_text(run->path() / "result.h5", 100), "mine");
}

TEST_F(Unlocked, TheFilesOfARunOnAnotherNodeStayForAWeek) {
  using namespace std::chrono_literals;
  for (const auto& [id, age] :
       {std::pair{"-node-7-99999999-1", 6 * 24h}, {"-node-8-1-1", 8 * 24h}}) {
    scratch_.write(std::string("out/.filapol-run") + id + "/staging/result.h5", "");
    scratch_.write(std::string("out/.filapol-spool") + id, "");
    last_write_time(scratch_ / (std::string("out/.filapol-run") + id),
                    std::filesystem::file_time_type::clock::now() - age);
  }
  start("nothing");
  EXPECT_THAT(scratch_.list("out"),
              ElementsAre(".filapol-run-node-7-99999999-1", ".filapol-spool-node-7-99999999-1"));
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
