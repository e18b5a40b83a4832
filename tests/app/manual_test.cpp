// Runs the manual's examples as they are written.
#include <regex>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"
#include "text/text_file.h"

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

std::filesystem::path python_module() {
  return std::filesystem::path(FILAPOL_PROGRAM).parent_path() / "python";
}

/// Without the building that ./run would try first.
std::string with_built(const std::string& command) {
  if (!command.starts_with("./run python")) return replace_all(command, "./run", "filapol");
  return fmt::format("PYTHONPATH={0} \"$(<{0}/interpreter)\" -B {1}",
                     shell_word(python_module().string()),
                     command.substr(std::size("./run python") - 1));
}

class Manual : public Command, public testing::WithParamInterface<std::string> {
 protected:
  static std::string text() { return read_text(source_path(GetParam()), 1'000'000); }

  /// The first group of each match on the page.
  static std::vector<std::string> find_all(const char* pattern) {
    const std::string page = text();
    const std::regex expression(pattern);
    return {std::sregex_token_iterator(page.begin(), page.end(), expression, 1), {}};
  }
};

/// Each as it is written, such as "-1.5e-3".
std::vector<std::string> numbers_in(const std::string& text) {
  const std::regex number(R"(-?[0-9]+(\.[0-9]+)?(e-?[0-9]+)?)");
  return {std::sregex_token_iterator(text.begin(), text.end(), number), {}};
}

/// Whether one of the numbers is this one, to the digits that it is quoted with.
bool has_number(const std::vector<std::string>& numbers, const std::string& quoted) {
  const std::size_t end = std::min(quoted.find('e'), quoted.size());
  const double decimals = double(end - quoted.find('.') - 1);
  const double last_digit = std::stod("1" + quoted.substr(end)) / std::pow(10, decimals);
  return std::ranges::any_of(numbers, [&](const std::string& printed) {
    return std::abs(std::stod(printed) - std::stod(quoted)) <= 0.5001 * last_digit;
  });
}

// A block of code becomes the file that its first line names. Commands whose comment starts with
// "takes" are left out, and those under a gallery's pictures are run. Each decimal number in a
// command's comment must be one that it prints. So must each in a paragraph that ends in <!--
// printed -->, of the commands before it.
TEST_P(Manual, CommandsPrintWhatItSaysAndLinksLeadSomewhere) {
  for (const char* name : {"cases", "examples"})
    must("ln -s " + shell_word(source_path(name).string()));
  for (const std::string& block : find_all("```[a-z]+\n(# [a-z_]+\\.[a-z]+\n[^`]*)```"))
    folder().write(block.substr(2, block.find('\n') - 2), block);
  std::string printed;
  const auto expect_printed = [](const std::string& claim, const std::string& out) {
    for (const std::string& quoted : numbers_in(claim)) {
      if (quoted.find('.') == std::string::npos) continue;
      EXPECT_TRUE(has_number(numbers_in(out), quoted)) << quoted << " in: " << claim;
    }
  };
  const std::regex is_command("    ((?:filapol|\\./run|mpirun|python3) [^#]*)(?:# (.*))?");
  std::string paragraph;
  for (const std::string page = text(); const std::string_view view : split(page, '\n')) {
    const std::string line(view);
    paragraph = line.empty() ? "" : fmt::format("{} {}", paragraph, line);
    if (line.ends_with("<!-- printed -->")) expect_printed(paragraph, printed);
    std::smatch parts;
    if (!std::regex_match(line, parts, is_command) || parts.str(2).starts_with("takes")) continue;
    // The sanitizers' build has no module, and later commands may read what a script writes.
    if (parts.str(1).starts_with("./run python") && !exists(python_module() / "interpreter")) break;
    const std::string out =
        output(replace_all(with_built(replace_all(parts.str(1), "python3", "/usr/bin/python3")),
                           "mpirun -n", "ranks"));
    expect_printed(parts.str(2), out);
    printed += out;
  }
  for (const std::string& command : find_all("<br>`(\\./run [^`]*)`")) must(with_built(command));
  for (const std::string& link : find_all("(?:\\]\\(|src=\")([^):#\"]+)[)#\"]"))
    EXPECT_TRUE(std::filesystem::exists(source_path(GetParam()).parent_path() / link)) << link;
}

TEST(Readme, ItsGalleryRunsEveryShippedCase) {
  const std::string page = read_text(source_path("README.md"), 1'000'000);
  for (const auto& file : std::filesystem::directory_iterator(source_path("cases"))) {
    EXPECT_THAT(page, testing::ContainsRegex(
                          fmt::format("<br>`./run [a-z]+ {}[ `]", file.path().stem().string())));
  }
}

INSTANTIATE_TEST_SUITE_P(Pages, Manual, testing::ValuesIn(pages()), [](const auto& page) {
  return replace_all(std::filesystem::path(page.param).stem().string(), "-", "_");
});

}  // namespace
}  // namespace filapol::test
