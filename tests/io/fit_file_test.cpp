// The keys of fit files.
#include "io/fit_fixture.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

using FitFile = FitFixture;

TEST_F(FitFile, RefusesABadFitFileWithTheLine) {
  const std::string table = "x,y\n0,3\n0.5,2\n1,1\n2,1\n";
  for (const auto& [free, reason] : {std::pair{"D_M = [10, 0.1]", "reversed"},
                                     {"D_M = [-3, 1]", "never logarithms"},
                                     {"D_M = 3", "lower and an upper"},
                                     {"D_B = [1, inf]", "finite bounds"},
                                     {"DM = [1, 2]", "did you mean D_M"},
                                     {"k_MB = ['1 um', 2]", "wrong dimension"},
                                     {"blur = [1, 2]", "belongs to a data set"}})
    EXPECT_THAT(refused(table, as_scan, free), AllOf(HasSubstr("f.toml:3: "), HasSubstr(reason)));
  for (const auto& [key, reason] : {std::pair{"blurr = 1", "did you mean blur"},
                                    {"bleach = 2", "only to a recovery"},
                                    {"scale = 'free'", R"(a number, or "fit")"},
                                    {"replicates = 0", "whole number"},
                                    {"blur = -1", "negative"},
                                    {"parameters = { D_M = -1 }", "negative"}})
    EXPECT_THAT(refused(table, as_scan + std::string(key)),
                AllOf(HasSubstr("f.toml:7: "), HasSubstr(reason)));
  EXPECT_THAT(refused(table, as_scan + std::string("columns = [0, 1]")),
              HasSubstr("a number from 1"));
  EXPECT_THAT(refused(table, as_scan + std::string("parameters = { D_M = 1 }")),
              HasSubstr("f.toml:3: every data set replaces D_M"));
  EXPECT_THAT(refused(table, "kind = 'recovery'"),
              HasSubstr("f.toml:4: this data set lacks `bleach`"));
  EXPECT_THAT(refusal([&] { load_text("base = 'pom1'"); }), HasSubstr("nothing to fit"));
}

TEST_F(FitFile, ItsCopyIsTheSameProblem) {
  folder_.write("t.csv", "x,y\n0,3\n0.5,2\n1,1\n2,1\n3,0\n");
  const FitInput first = load_text(R"(base = "tea1"
[parameters]
delta = 1
concentration = "5 nM"
[fit]
run_length = ["100 nm", 50]
[[data]]
name = 'a "b" \c'
file = "t.csv"
kind = "filament"
[data.parameters]
v_F = "1 um/min"
D_F = [0.001, 1]
)");
  for (const auto& [name, text] : first.files) folder_.write(name, text);
  const FitInput again = load_text(first.files.at("fit.toml"));
  EXPECT_EQ(again.files, first.files);
  EXPECT_EQ(again.problem.data[0].name, R"(a "b" \c)");
  EXPECT_EQ(again.problem.data[0].free.at(0).start.value, 0.004);
  const std::array change{Setting{"u_BF", 50}};
  EXPECT_EQ(again.problem.base.with(change).resolve(), first.problem.base.with(change).resolve());
}

}  // namespace
}  // namespace filapol::test
