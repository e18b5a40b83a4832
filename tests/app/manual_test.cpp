// Runs the manual's examples as they are written.
#include <regex>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/base/text.h"
#include "io/base/text_file.h"
#include "support/program.h"

namespace filapol::test {
namespace {

std::vector<std::string> pages() {
  std::vector<std::string> names{"README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(source_path("docs"))) {
    if (entry.path().extension() == ".md")
      names.push_back("docs/" + entry.path().filename().string());
  }
  std::ranges::sort(names);
  return names;
}

/// Without the building that ./run would try first.
std::string with_built(const std::string& command) {
  const std::filesystem::path module =
      std::filesystem::path(FILAPOL_PROGRAM).parent_path() / "python";
  if (!command.starts_with("./run python")) return replace_all(command, "./run", "filapol");
  if (!exists(module / "interpreter")) return "true";  // as under the sanitizers
  return fmt::format("PYTHONPATH={0} \"$(<{0}/interpreter)\" -B {1}", shell_word(module.string()),
                     command.substr(std::size("./run python") - 1));
}

class Manual : public Command, public testing::WithParamInterface<std::string> {
 protected:
  /// The first group of each match on the page.
  static std::vector<std::string> find_all(const char* pattern) {
    const std::string page = read_text(source_path(GetParam()), 1'000'000);
    const std::regex expression(pattern);
    return {std::sregex_token_iterator(page.begin(), page.end(), expression, 1), {}};
  }
};

// A block of code becomes the file that its first line names. Commands whose comment says how long
// they take are left out.
TEST_P(Manual, CommandsWorkAndLinksLeadSomewhere) {
  for (const char* name : {"cases", "examples"})
    must("ln -s " + shell_word(source_path(name).string()));
  for (const std::string& block : find_all("```[a-z]+\n(# [a-z_]+\\.[a-z]+\n[^`]*)```"))
    folder().write(block.substr(2, block.find('\n') - 2), block);
  for (const std::string& command : find_all("\n    ((?:filapol|\\./run|mpirun|python3) [^\n]*)")) {
    if (command.find("# takes") != std::string::npos) continue;
    must(replace_all(with_built(replace_all(command, "python3", "/usr/bin/python3")), "mpirun -n",
                     "ranks"));
  }
  for (const std::string& link : find_all("\\]\\(([^):#]+)[)#]"))
    EXPECT_TRUE(std::filesystem::exists(source_path(GetParam()).parent_path() / link)) << link;
}

INSTANTIATE_TEST_SUITE_P(Pages, Manual, testing::ValuesIn(pages()), [](const auto& page) {
  return replace_all(std::filesystem::path(page.param).stem().string(), "-", "_");
});

}  // namespace
}  // namespace filapol::test
