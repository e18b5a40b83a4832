#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Installation : public Command {
 protected:
  /// It is moved afterwards, so that no path can have been built in.
  void SetUp() override {
    must(fmt::format("cmake --install {} --prefix \"$PWD/first\"; mv first 'my prefix'",
                     shell_word(std::filesystem::path(FILAPOL_PROGRAM).parent_path().string())));
  }
};

TEST_F(Installation, SolvesReportsAndRunsItsPipelines) {
  must("'my prefix/bin/filapol' solve mixed --catalyst extract -o out");
  EXPECT_THAT(folder().read("out/report.html"), AllOf(HasSubstr("<svg"), HasSubstr("60.68")));
  EXPECT_THAT(folder().list("out/catalyst"), testing::Contains("bulk_000000.pvtu"));
}

TEST_F(Installation, TheManPageNamesEveryCommandAndEachHasAnExample) {
  const std::string page = folder().read("my prefix/share/man/man1/filapol.1");
  const std::string names =
      output("filapol --help | sed -n '/^Subcommands/I,/^$/s/^  \\([a-z]\\+\\).*/\\1/p'");
  const std::vector<std::string_view> commands = split(trimmed(names), '\n');
  EXPECT_EQ(commands.size(), 13);
  for (const std::string_view name : commands) {
    EXPECT_THAT(page, HasSubstr(fmt::format(".B {}\n", name)));
    EXPECT_THAT(output(fmt::format("filapol {} --help", name)),
                HasSubstr(fmt::format("Examples:\n  filapol {}", name)));
  }
}

TEST_F(Installation, OtherProgramsLinkItWithOrWithoutTheirOwnMpiAndPetsc) {
  must(fmt::format(R"(cp -r {} host; cp -r 'my prefix/share/doc/filapol/examples' host
cmake -S host -B built -G Ninja -DCMAKE_PREFIX_PATH="$PWD/my prefix" -DCMAKE_CXX_FLAGS={}
cmake --build built)",
                   shell_word(source_path("tests/installed").string()), shell_word(FILAPOL_FLAGS)));
  EXPECT_THAT(output("built/examples/slow_cytosol"),
              AllOf(HasSubstr("inf: 12.1005"), HasSubstr("60: 12.4521 ± ")));
  for (const std::string argument : {"", "petsc"}) {
    EXPECT_THAT(output("ranks 2 built/host " + argument),
                AllOf(HasSubstr("2.11239\n"), HasSubstr("k_FB = -1 is negative"),
                      HasSubstr("ends at 7.75, and shows 0.05443"), HasSubstr("has 2 ranks")));
  }
  EXPECT_EQ(output(R"(localedef -i de_DE -f UTF-8 ./de_DE.UTF-8
export LOCPATH=$PWD LC_ALL=de_DE.UTF-8
built/guest; ranks 1 built/guest mpi)"),
            "cancelled\ncancelled\ntwo words,\n");
}

using RunScript = Command;

// With a cmake that notes its arguments, and prints what Ninja would.
TEST_F(RunScript, BuildsOnlyWhatACommandNeedsAndShowsProgress) {
  folder().write("cmake", R"(#!/bin/sh
echo "$*" >>calls
[ "$1" = --build ] || exit 0
echo '[0/2] Re-checking globbed directories...'
echo '[1/4] Building CXX object CMakeFiles/filapol_model.dir/Unity/unity_0_cxx.cxx.o'
[ -e broken ] && echo 'error: no such header' && exit 1
for target; do :; done
ln -sf /bin/echo "build/$target"
)");
  must(fmt::format("chmod +x cmake; cp {} .; mkdir build; touch build/packages-build",
                   shell_word(source_path("run").string())));
  const Outcome built = shell("PATH=$PWD:$PATH ./run solve baseline");
  EXPECT_EQ(built.out, "solve baseline\n");
  EXPECT_THAT(built.err, testing::ContainsRegex(" 25% after [0-9]+ s, compiled model\n$"));
  EXPECT_THAT(folder().read("calls"), testing::EndsWith("--target filapol\n"));
  const Outcome broken = shell("touch broken; PATH=$PWD:$PATH ./run solve baseline");
  EXPECT_EQ(broken.status, 1);
  EXPECT_THAT(broken.err, HasSubstr("no such header"));
}

}  // namespace
}  // namespace filapol::test
