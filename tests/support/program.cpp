#include "support/program.h"

#include <cstdlib>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/wait.h>

#include "text/strings.h"

namespace filapol::test {

Outcome Command::shell(const std::string& script) const {
  streams_.write(
      "script",
      fmt::format(R"(export PATH={}:{}:"$PATH"
spooling() {{ compgen -G "$1/.filapol-spool*" >/dev/null; }}
export HANDICAPS={}
cd {} || exit
{}
)",
                  shell_word(std::filesystem::path(FILAPOL_PROGRAM).parent_path().string()),
                  shell_word(source_path("tests/support").string()), shell_word(FILAPOL_HANDICAPS),
                  shell_word(folder_.path().string()), script));
  const std::string command = fmt::format("cd {} && bash script >out 2>err </dev/null",
                                          shell_word(streams_.path().string()));
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, streams_.read("out"), streams_.read("err")};
}

std::string Command::output(const std::string& script) const {
  const Outcome outcome = shell("set -e\n" + script);
  if (outcome.status != 0) {
    throw std::runtime_error(
        fmt::format("{}\nended with {}:\n{}{}", script, outcome.status, outcome.out, outcome.err));
  }
  return outcome.out;
}

void Command::take_fixtures(int format) const {
  std::filesystem::copy(source_path(fmt::format("tests/fixtures/format-{}", format)),
                        folder().path(), std::filesystem::copy_options::recursive);
}

Json Command::python(const std::string& helper, const std::string& arguments) const {
  return json(fmt::format("/usr/bin/python3 {} {}",
                          shell_word(source_path("tests/app/" + helper).string()), arguments));
}

std::string Command::chromium(const std::string& arguments) {
  return "HOME=$PWD chromium --headless --no-sandbox --disable-gpu --hide-scrollbars "
         "--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' " +
         arguments;
}

void Command::expect_refusal(const std::string& script,
                             std::initializer_list<std::string> fragments) const {
  SCOPED_TRACE(script);
  const Outcome outcome = shell(script);
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, testing::StartsWith("filapol: error: "));
  EXPECT_EQ(outcome.err.find("filapol: error", 1), std::string::npos) << "said more than once";
  EXPECT_THAT(outcome.err, testing::Not(testing::HasSubstr("PETSC ERROR")));
  for (const std::string& fragment : fragments) {
    EXPECT_THAT(outcome.err, testing::HasSubstr(fragment));
  }
}

}  // namespace filapol::test
