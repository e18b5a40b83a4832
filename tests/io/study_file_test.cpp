// Conditions, assumed keys, shared numbers, and a file for each cell.
#include "fit_fixture.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class StudyFile : public FitFixture {
 protected:
  void SetUp() override {
    for (const char* name : {"t.csv", "kd/cell2.csv", "kd/cell10.csv"})
      folder_.write(name, "0,9\n0.5,7\n1,5\n1.5,4\n2,3\n2.5,2\n3,1\n");
  }

  FitInput study(const std::string& text) { return load_text("base = 'pom1'\n" + text); }
  std::string refusal_of(const std::string& text) {
    return refusal([&] { study(text); });
  }
  static std::string set(const std::string& keys, const std::string& file = "t.csv") {
    return fmt::format("[[data]]\nfile = '{}'\nkind = 'membrane'\n{}\n", file, keys);
  }
};

TEST_F(StudyFile, CellsShareTheirBlurAndHaveTheirOwnScale) {
  const FitInput input =
      study("[assumed]\nu_BF = 3\n[conditions.wt]\n[conditions.'k d']\nk_MB = [0.01, 1]\nL = 5\n" +
            set("condition = 'k d'\nblur = 'ref'", "kd/*.csv") +
            set("condition = 'wt'\nname = 'ref'\nblur = 'fit'"));
  for (const FitProblem& problem : {input.problem, reload_fit(input.files, quantities_).problem}) {
    ASSERT_EQ(problem.data.size(), 3);
    EXPECT_EQ(problem.data[1].name, "kd");
    EXPECT_EQ(problem.data[1].label, "cell10");
    EXPECT_EQ(problem.specimen_of(1), Specimen{1});
    EXPECT_EQ(problem.owner(1, Nuisance::blur), 2);
    EXPECT_EQ(problem.owner(1, Nuisance::scale), 1);
    EXPECT_EQ(problem.conditions[1].free[0].start.value, 0.1);
    EXPECT_EQ(problem.assumed[0].median, 100);
  }
  EXPECT_EQ(warned(), "");
}

TEST_F(StudyFile, ANumberThatIsSharedIsOneForAllCells) {
  const FitProblem problem = study(set("", "kd/*.csv") + set("scale = 'kd'")).problem;
  EXPECT_EQ(problem.owner(1, Nuisance::scale), 0);
  EXPECT_EQ(problem.owner(2, Nuisance::scale), 0);
}

TEST_F(StudyFile, MistakesAreNamedWithTheirLine) {
  EXPECT_THAT(refusal_of("[conditions.mutant]\n" + set("condition = 'mutnat'")),
              AllOf(HasSubstr("f.toml:6"), HasSubstr("mutant?")));
  EXPECT_THAT(refusal_of(set("condition = 'a'")), HasSubstr("[conditions.\"a\"]"));
  EXPECT_THAT(refusal_of("[conditions]\nk_MB = 1\n" + set("")),
              HasSubstr("each condition is a table"));
  EXPECT_THAT(refusal_of("[conditions.a]\nk_MB = [1, 2]\n" + set("")),
              HasSubstr("no data set depends"));
  EXPECT_THAT(
      refusal_of("[fit]\nk_MB = [1, 2]\n[conditions.a]\nk_MB = 1\n" + set("condition = 'a'")),
      HasSubstr("every data set replaces k_MB"));
  EXPECT_THAT(refusal_of("[assumed]\nu_BF = 0.5\n" + set("")),
              AllOf(HasSubstr("f.toml:3"), HasSubstr("above 1")));
  EXPECT_THAT(refusal_of("[assumed]\nv_F = 2\n" + set("")), HasSubstr("v_F = 0"));
  EXPECT_THAT(refusal_of("[fit]\nD_M = [1, 2]\n[assumed]\nD_M = 2\n" + set("")),
              HasSubstr("both fitted and assumed"));
  EXPECT_THAT(refusal_of(set("name = 'one'") + set("blur = 'oen'")),
              AllOf(HasSubstr("f.toml:9"), HasSubstr("one?")));
  EXPECT_THAT(refusal_of(set("name = 'a'\nblur = 'b'") + set("name = 'b'\nblur = 'a'")),
              HasSubstr("circle"));
  EXPECT_THAT(refusal_of(set("", "wt/*.csv")), HasSubstr("there is no file"));
  EXPECT_THAT(refusal_of(set("labels = ['a']", "kd/*.csv")), HasSubstr("1 label for 2 files"));
  study("[conditions.a]\nk_MB = [0.1, 2]\n" + set("condition = 'a'") + set(""));
  EXPECT_THAT(warned(), HasSubstr("key_not_shared"));
  study("[conditions.kd]\nk_MB = 2\n" + set(""));
  EXPECT_THAT(warned(), HasSubstr("condition_unused"));
  EXPECT_THAT(refusal_of("[conditions.a]\n[conditions.b]\n" + set("condition = 'b'")),
              HasSubstr("the first condition, 'a'"));
}

}  // namespace
}  // namespace filapol::test
