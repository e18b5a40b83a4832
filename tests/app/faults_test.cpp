#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Faults : public Command {
 protected:
  std::string checksums() { return output("cd out; sha256sum * .filapol-files; ls -A"); }
};

TEST_F(Faults, AFullDiskKeepsTheEarlierResultAndPrintsTheNewOne) {
  must("filapol solve baseline -o out; echo mine >out/notes.txt");
  const std::string before = checksums();
  for (const std::string command :
       {"filapol solve binding", "filapol evolve small_box --until 1 --frames 1",
        "ranks 2 filapol solve binding --mesh 600x600"}) {
    SCOPED_TRACE(command);
    // A limit on file size fails a write as a full disk does. MPI's own files need 4 MB.
    const Outcome outcome = shell(fmt::format("ulimit -f {}; {} -o out --force --quiet",
                                              command.starts_with("ranks") ? 5000 : 50, command));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("was not saved"), HasSubstr("File too large")));
    EXPECT_THAT(outcome.out, HasSubstr("polarization"));
    EXPECT_EQ(checksums(), before);
  }
}

TEST_F(Faults, AKillAtAnyMomentLeavesOneWholeResult) {
  must("filapol solve baseline -o out");
  for (int delay = 1; delay <= 12; ++delay) {
    must(fmt::format("timeout -s {} {} filapol solve baseline --set D_B={} -o out --force || true",
                     delay % 2 == 0 ? "KILL" : "INT", 0.04 * delay, delay));
    EXPECT_EQ(json("filapol show out --json"), Json::parse(folder().read("out/summary.json")));
    EXPECT_THAT(folder().read("out/report.html"), testing::EndsWith("</html>\n"));
  }
}

TEST_F(Faults, ABadFolderIsFoundBeforeTheComputing) {
  folder().write("file", "");
  const std::string endless = "filapol simulate baseline --precision 1e-5 ";
  expect_refusal(endless + "-o file/out", {"cannot write to the folder"});
  expect_refusal(
      fmt::format("{}-o out --quiet & until [ -e out/.filapol-staging ]; do sleep 0.01; done; trap "
                  "'kill -9 $!; wait $! 2>&-' EXIT; filapol solve baseline -o out --force",
                  endless),
      {"another run is writing"});
}

TEST_F(Faults, ADamagedForeignOrNewerFileGetsOneLine) {
  must(R"(filapol exact baseline -o out; head -c 9000 out/result.h5 >cut.h5; echo text >text.h5
cp out/result.h5 newer.h5; cp out/result.h5 hollow.h5
/usr/bin/python3 -c "import h5py
h5py.File('foreign.h5', 'w').close()
with h5py.File('newer.h5', 'r+') as f: f.attrs['format_version'] = 99
with h5py.File('hollow.h5', 'r+') as f: f['summary'][()] = '{}'")");
  for (const auto& [name, reason] : {std::pair{"cut", "not a whole filapol result"},
                                     {"text", "not a whole filapol result"},
                                     {"foreign", "not a filapol result"},
                                     {"newer", "a newer filapol"},
                                     {"hollow", "again"}}) {
    for (const char* command : {"show", "evolve baseline --initial"}) {
      const Outcome outcome = shell(fmt::format("filapol {} {}.h5", command, name));
      EXPECT_EQ(outcome.status, 2);
      EXPECT_THAT(outcome.err, HasSubstr(reason));
      EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    }
  }
}

TEST_F(Faults, AnErrorOnOneRankEndsThemAll) {
  const Outcome outcome = shell("ranks 1 filapol solve baseline : -n 1 filapol solve unseen.toml");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("no case file 'unseen.toml'"));
}

}  // namespace
}  // namespace filapol::test
