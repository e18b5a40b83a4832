#include "io/input/case_file.h"

#include "support/files.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

Case load(const std::filesystem::path& path) {
  QuantityReader quantities;
  return load_case(path, quantities);
}

TEST(CaseFile, ShippedCasesAreTheReferenceCases) {
  for (const std::string name : {"baseline", "binding", "mixed", "small_box"}) {
    const Parameters p = reference_case(name == "small_box" ? name : name + "_DB60").parameters();
    EXPECT_EQ(shipped_case(name).specification.resolve(), p) << name;
    EXPECT_EQ(load(source_path("cases/" + name + ".toml")).specification.resolve(), p) << name;
  }
  for (const std::string name : {"pom1", "tea1"}) {
    EXPECT_EQ(shipped_case(name).specification.resolve(),
              reference_case(name, Shape::rod).parameters());
  }
}

TEST(CaseFile, ABaseIsFoundBesideTheFileThatNamesIt) {
  const Scratch folder;
  folder.write("lab/common.toml", "base = 'binding'\n[parameters]\nD_B = 3\nL = 4");
  folder.write("lab/runs/slow.toml", "base = '../common.toml'\n[parameters]\nD_B = inf");
  const Case slow = load(folder / "lab/runs/slow.toml");
  const Parameters p = slow.specification.resolve().paper.value();
  EXPECT_EQ(std::tuple(p.D_B, p.L, p.u_BF, p.D_M), std::tuple(infinity, 4, 4300, 5));
  EXPECT_EQ(slow.title, "slow");
}

RC_GTEST_PROP(CaseFile, AWrittenCaseReadsBackExactly, ()) {
  const Parameters p = draw_case(1e6);
  const std::string title = R"(a "b" \ ''' µ)";
  const Scratch folder;
  folder.write("a.toml", format_case(title, Specification(p)));
  const Case read = load(folder / "a.toml");
  RC_ASSERT(read.title == title);
  RC_ASSERT(read.specification.resolve() == p);
}

}  // namespace
}  // namespace filapol::test
