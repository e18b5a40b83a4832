// Input as people save and type it, and the limits on it.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using AsTyped = Command;

TEST_F(AsTyped, ACaseFileMeansTheSameHoweverItWasSaved) {
  folder().write("clean.toml",
                 "title = 'Müller'\nbase = 'baseline'\n[parameters]\nD_B = '10 µm²/s'\nv_F = "
                 "-0.25\nr = 0.02\n");
  folder().write("sloppy.toml",
                 "\n Title='Müller' \n\nBASE = \"Baseline\"\n\n [Parameters] \n\td_b = '1e-7 "
                 "cm^2/s'\nV_F = '−15 um/min'\nr = '20nm'");
  must(R"(printf '\xef\xbb\xbf' | cat - clean.toml >bom.toml
iconv -f UTF-8 -t UTF-16 clean.toml >wide.toml
iconv -f UTF-8 -t UTF-16BE clean.toml >unmarked.toml
iconv -f UTF-8 -t WINDOWS-1252 clean.toml | sed 's/$/\r/' >windows.toml)");
  const auto meaning = [&](const char* name) {
    const Json summary = json(fmt::format("filapol exact {}.toml --json --no-files", name));
    return Json{summary["title"], summary["parameters"]};
  };
  const Json expected = meaning("clean");
  EXPECT_EQ(expected[1]["v_F"], -0.25);
  for (const char* name : {"sloppy", "bom", "wide", "unmarked", "windows"})
    EXPECT_EQ(meaning(name), expected) << name;
}

TEST_F(AsTyped, AGermanLocaleAndOddPathsChangeNothing) {
  folder().write("Zelle é/mein Fall.toml", "base = 'baseline'\n[parameters]\nD_B = '0.6 um^2/min'");
  must(R"(mkdir locales; localedef -i de_DE -f UTF-8 locales/de_DE.UTF-8
run() { filapol solve 'Zelle é/mein Fall.toml' -o 'Ergebnis ü' >printed; mv printed 'Ergebnis ü'; mv 'Ergebnis ü' $1; }
LC_ALL=C run plain
export LOCPATH=$PWD/locales LC_ALL=de_DE.UTF-8
env printf %.1f 1 | grep -qx 1,0
run german)");
  for (const std::string name :
       {"printed", "report.html", "filament.csv", "result.xmf", "figure-bulk.svg"})
    EXPECT_TRUE(folder().read("german/" + name) == folder().read("plain/" + name)) << name;
}

TEST_F(AsTyped, WhatIsPastALimitIsRefusedInLittleMemory) {
  folder().write("deep.toml", "a = " + std::string(100'000, '['));
  folder().write("a.toml", "base = 'b.toml'");
  folder().write("b.toml", "base = 'a.toml'");
  for (int n = 0; n < 70; ++n)
    folder().write(fmt::format("{}.toml", n), fmt::format("base = '{}.toml'", n + 1));
  must("(echo D_B; yes 1 | head -n 1000001) >long.csv");
  // AddressSanitizer reserves terabytes.
  const std::string cap = std::string_view(FILAPOL_FLAGS).find("sanitize") == std::string_view::npos
                              ? "ulimit -d 1000000; OPENBLAS_NUM_THREADS=1 "
                              : "";
  for (const auto& [arguments, reason] : std::initializer_list<std::pair<const char*, const char*>>{
           {"solve /dev/zero", "larger than the limit"},
           {"solve deep.toml", "too deep"},
           {"solve a.toml", "cycle"},
           {"solve 0.toml", "longer than 64"},
           {"sweep baseline --points /dev/zero", "larger than the limit"},
           {"sweep baseline --points long.csv", "more than 1000000 rows"},
           {"sweep baseline --vary L=1:2:1000000 --vary D_B=1:2:1000000",
            "more than 1000000 points"},
           {"evolve baseline --times 1:2:999999", "more than 100000 frames"}}) {
    expect_refusal(cap + "filapol " + arguments, {reason});
  }
}

TEST_F(AsTyped, NumbersMeanWhatTheySay) {
  EXPECT_NEAR(value(json("filapol solve baseline --set k_FB=5.0d-1 --set 'residence_time=1/6 min' "
                         "--json --no-files"),
                    "polarization"),
              12.45213, 1e-5);
  const Json walk = json(
      "filapol simulate small_box --duration 1 --seed 010 --bins 010 "
      "--walkers 0100 --step 2d-1 --json --no-files")["settings"];
  EXPECT_EQ(Json({walk["seed"], walk["bins"], walk["walkers"], walk["step"]}),
            Json({10, 10, 100, 0.2}));
  EXPECT_EQ(
      json("filapol evolve small_box --until 1 --frames 010 --json --no-files")["frames"].size(),
      10);
  expect_refusal("filapol simulate small_box --seed 18446744073709551616",
                 {"--seed", "to 18446744073709551615"});
  expect_refusal("filapol solve baseline --set 'k_MB=30 s'", {"1/(30 s)", "residence_time"});
  expect_refusal("filapol sweep baseline --vary 'D_B=10 100'", {"commas between values"});
}

TEST_F(AsTyped, TheCommandThatRepeatsARunNamesNoFolder) {
  for (const std::string folder : {"-oa", "-qo b", "--output=c", "-o c --force"})
    EXPECT_EQ(json("filapol exact baseline --json " + folder)["command_line"],
              "filapol exact baseline --json");
}

TEST_F(AsTyped, ANameThatIsTooLongIsBadInput) {
  const std::string name(300, 'x');
  expect_refusal("filapol evolve baseline --initial " + name, {"no such result"});
  expect_refusal("filapol compare " + name + " " + name + "y", {"xxx"});
}

}  // namespace
}  // namespace filapol::test
