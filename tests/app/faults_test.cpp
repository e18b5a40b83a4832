#include <algorithm>
#include <csignal>
#include <map>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/store/result_folder.h"
#include "io/store/stored_result.h"
#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Faults : public Command {
 protected:
  std::string checksums() { return output("cd out; sha256sum * .filapol-files; ls -A"); }

  /// Lets `command` replace a copy of the folder `earlier` with the result that `later` holds, and
  /// returns its status. However it ends, the files on view must belong to one result, and the next
  /// run must find that result whole.
  int replace_result(const std::string& command) {
    const int status =
        shell("rm -rf out; cp -r earlier out; " + command + " -o out --force").status;
    const Files on_view = files_in("out");
    static_cast<void>(ResultFolder(folder() / "out", IfOccupied::take_over));
    const Files whole = files_in("out");

    EXPECT_TRUE(on_view.contains("result.h5"));
    EXPECT_TRUE(std::ranges::includes(files_in("earlier"), on_view) ||
                std::ranges::includes(whole, on_view));
    EXPECT_THAT(changed_in("out"), testing::AnyOf(testing::IsEmpty(), changed_in("later")));
    EXPECT_EQ(folder().list("out"), folder().list("earlier"));
    EXPECT_EQ(encode_summary(open_result(folder() / "out", false)),
              Json::parse(whole.at("summary.json")));
    return status;
  }

 private:
  using Files = std::map<std::string, std::string>;

  Files files_in(const std::string& result) {
    Files files;
    for (const std::string& name : folder().list(result)) {
      if (!name.starts_with('.')) files[name] = folder().read(std::filesystem::path(result) / name);
    }
    return files;
  }

  std::set<std::string> changed_in(const std::string& result) {
    Files earlier = files_in("earlier");
    std::set<std::string> names;
    for (const auto& [name, bytes] : files_in(result)) {
      if (bytes != earlier[name]) names.insert(name);
    }
    return names;
  }
};

TEST_F(Faults, AFullDiskKeepsTheEarlierResultAndPrintsTheNewOne) {
  must("filapol solve baseline -o out; echo mine >out/notes.txt");
  const std::string before = checksums();
  for (const std::string command :
       {"filapol solve binding", "filapol evolve small_box --until 1 --frames 1",
        "ranks 2 filapol solve binding --mesh 600x600"}) {
    SCOPED_TRACE(command);
    // A limit on file size fails a write as a full disk does. MPI's own files get 4 MB.
    const Outcome outcome = shell(fmt::format(
        "export OMPI_MCA_btl_vader_segment_size=4194304; ulimit -f {}; {} -o out --force --quiet",
        command.starts_with("ranks") ? 5000 : 50, command));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("was not saved"), HasSubstr("File too large")));
    EXPECT_THAT(outcome.out, HasSubstr("polarization"));
    EXPECT_EQ(checksums(), before);
  }
}

TEST_F(Faults, AKillAtAnyMomentLeavesOneResult) {
  must("filapol solve baseline -o earlier; filapol solve binding -o later");
  for (int step = 1; step <= 8; ++step) {
    SCOPED_TRACE(step);
    replace_result(fmt::format("timeout -s {} {} filapol solve binding",
                               step % 2 == 0 ? "KILL" : "INT", 0.06 * step));
  }
}

TEST_F(Faults, AnInterruptWhileFiguresAreDrawnLosesNone) {
  must("filapol exact baseline -o earlier; filapol exact binding -o later");
  folder().write("bin/gnuplot", "#!/bin/bash\nkill -INT 0\nPATH=${PATH#*:} exec gnuplot \"$@\"\n");
  must("chmod +x bin/gnuplot");
  EXPECT_EQ(replace_result("PATH=$PWD/bin:$PATH setsid --wait filapol exact binding"), 0);
}

TEST_F(Faults, NothingAboutAFigureCostsTheResult) {
  const auto script = [&](const std::string& name, const std::string& text) {
    folder().write(name + "/gnuplot", text);
    must("chmod +x " + name + "/gnuplot");
  };
  folder().write("forbidden/gnuplot", "");  // fails as an unreadable folder does, for root too
  script("foreign", std::string("\x7F\x45LF\0\0", 6));
  script("crashing", "#!/bin/bash\nprintf '\\xff' >&2; kill -SEGV $$\n");
  script("silent", "#!/bin/bash\n");
  script("garbling", "#!/bin/bash\nprintf 'a\\0\\0b' >\"${2%.gp}.svg\"\n");
  for (const char* path : {"forbidden", "foreign", "crashing", "silent", "garbling"}) {
    SCOPED_TRACE(path);
    const Outcome outcome = shell(
        fmt::format("PATH=$PWD/{} $(command -v filapol) exact baseline -o out --force", path));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(json("filapol show out --json")["warnings"][0]["code"], "figure_missing");
    EXPECT_THAT(folder().read("out/report.html"), HasSubstr("12.1005"));
  }
  must("env --ignore-signal=CHLD filapol solve baseline -o out --force");
  EXPECT_THAT(folder().list("out"), testing::Contains("figure-membrane.svg"));
}

// The files change places within milliseconds, which a timed kill would hit only by luck.
TEST_F(Faults, AKillBetweenTheStepsOfACommitLeavesOneResult) {
  if (shell("strace true").status != 0) GTEST_SKIP() << "strace is missing, or not permitted";
  const std::string exact = "env PATH=/without-gnuplot \"$(command -v filapol)\" exact ";
  must(exact + "baseline -o earlier; " + exact + "binding -o later");
  for (const char* call : {"rename", "unlink"}) {
    int count = 1;
    for (; count < 100; count += count < 3 ? 1 : 4) {
      SCOPED_TRACE(fmt::format("{} {}", call, count));
      const int status = replace_result(
          fmt::format("strace -e trace=/^{0} -e inject=/^{0}:signal=KILL:when={1} {2} binding",
                      call, count, exact));
      if (status != 128 + SIGKILL) break;
    }
    EXPECT_THAT(count, AllOf(testing::Gt(3), testing::Lt(100))) << call;
  }
}

// Open MPI would give every lone process the same folder in TMPDIR, which each removes as it ends,
// under the feet of any that is just starting.
TEST_F(Faults, ALoneRunSharesNoTemporaryFolderWithOthers) {
  EXPECT_EQ(output("mkdir tmp; TMPDIR=$PWD/tmp filapol simulate baseline --precision 1e-5 -o out "
                   "--quiet & until spooling out || ! kill -0 $!; do sleep 0.01; "
                   "done; ls -A tmp; kill -9 $!"),
            "");
}

TEST_F(Faults, AStaleTemporaryFolderCostsNothing) {
  must("TMPDIR=$PWD/gone filapol sweep baseline --vary D_B=1,10 -o out");
  EXPECT_THAT(folder().read("out/report.html"), HasSubstr("<svg"));
  EXPECT_THAT(folder().list(""), testing::ElementsAre("out"));
}

TEST_F(Faults, ABadFolderIsFoundBeforeTheComputing) {
  folder().write("file", "");
  const std::string endless = "filapol simulate baseline --precision 1e-5 ";
  expect_refusal(endless + "-o file/out", {"cannot write to the folder"});
  expect_refusal(
      fmt::format("{}-o out --quiet & until spooling out; do sleep 0.01; done; trap "
                  "'kill -9 $!; wait $! 2>&-' EXIT; filapol solve baseline -o out --force",
                  endless),
      {"another run is writing"});
}

// The first run is halted, with some of its points spooled, while the second does all its work.
TEST_F(Faults, WithoutLocksTwoRunsAimedAtOneFolderKeepTheirResults) {
  const std::string sweep = "filapol sweep small_box --threads 1 --vary D_B=";
  const std::string first = sweep + "1:100:400:log --tolerance 1e-10";
  const std::string second = sweep + "5,50";
  const Outcome outcome = shell(fmt::format(
      R"(export LD_PRELOAD=$HANDICAPS
{} -o out &
until [ -s out/.filapol-spool-* ] || ! kill -0 $!; do :; done
kill -STOP $!; {} -o out --force; kill -CONT $!; wait $!)",
      first, second));
  EXPECT_THAT(outcome.err, HasSubstr("another run has taken out"));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("Saved in out\n"), HasSubstr("Saved in out/kept-1\n")));
  must(first + " -o first; " + second + " -o second");
  EXPECT_TRUE(folder().read("out/kept-1/sweep.csv") == folder().read("first/sweep.csv"));
  EXPECT_EQ(folder().read("out/sweep.csv"), folder().read("second/sweep.csv"));
  EXPECT_EQ(output("ls -d out/.filapol*"), "out/.filapol-files\n");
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

TEST_F(Faults, ASummaryWhosePartsDoNotFitIsDamaged) {
  must(R"(filapol exact baseline -o a; filapol compare a a -o both
/usr/bin/python3 -c "import h5py, json
with h5py.File('both/result.h5', 'r+') as f:
    summary = json.loads(f['summary'][()])
    summary['results'].pop()
    f['summary'][()] = json.dumps(summary)
")");
  expect_refusal("filapol show both", {"both", "damaged"});
}

TEST_F(Faults, AnErrorOnOneRankEndsThemAll) {
  const Outcome outcome = shell(
      "ranks 2 bash -c 'exec filapol solve baseline --set L=$((1 - ${PMIX_RANK-$PMI_RANK}))'");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("L = 0"));
}

TEST_F(Faults, ResumingTellsARunThatAskedForMore) {
  for (const auto& [common, more, key] :
       {std::array{"exact baseline", "--set copies=1e4", "copies"},
        {"sweep baseline --method exact --vary v_F=0.5,1", "--target polarization=12 --adjust u_BF",
         "target"},
        {"uncertainty small_box --spread D_M=2 --samples 2", "--spread k_MB=2", "k_MB"}}) {
    const std::string command = fmt::format("filapol {} -o {} ", common, key);
    must(command + more);
    expect_refusal(command + "--resume", {"another run", key});
    EXPECT_THAT(shell(command + more + " --resume").err, HasSubstr("finished already"));
  }
}

TEST_F(Faults, AFullOutputIsNotBlamedOnTheResult) {
  must("filapol sweep baseline --method exact --vary v_F=0:1:100 -o out");
  const Outcome outcome = shell("filapol show out --json >/dev/full");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("standard output"), testing::Not(HasSubstr("whole"))));
}

}  // namespace
}  // namespace filapol::test
