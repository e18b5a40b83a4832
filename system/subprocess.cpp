#include "system/subprocess.h"

#include <system_error>
#include <thread>

#include <fcntl.h>

#include "system/child.h"
#include "system/descriptor.h"
#include "system/environment.h"

namespace filapol {

ProgramOutcome run_program(std::vector<std::string> words, const std::filesystem::path& folder,
                           std::chrono::milliseconds patience) {
  using enum ProgramOutcome::End;
  std::vector<std::string> environment = current_environment();
  std::erase_if(environment, [](const std::string& entry) { return entry.starts_with("LC_ALL="); });
  environment.emplace_back("LC_ALL=C.UTF-8");
  const Descriptor nothing("/dev/null", O_RDONLY);
  const Descriptor log = Descriptor::anonymous();
  std::optional<Child> child;
  try {
    child.emplace(Child::Plan{std::move(words), environment, nothing.get(), log.get(), folder});
  } catch (const std::system_error& error) {
    return {not_started, error.code().message()};
  }
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (!child->success() && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  const std::optional<bool> success = child->success();
  return {!success ? timed_out : *success ? succeeded : failed, log.read_at(0, 4096)};
}

}  // namespace filapol
