#include "system/subprocess.h"

#include <system_error>
#include <thread>

#include <fcntl.h>

#include "system/environment.h"

namespace filapol {

Subprocess::Subprocess(std::vector<std::string> words, const std::filesystem::path& folder) {
  std::vector<std::string> environment = current_environment();
  std::erase_if(environment, [](const std::string& entry) { return entry.starts_with("LC_ALL="); });
  environment.emplace_back("LC_ALL=C.UTF-8");
  const Descriptor nothing("/dev/null", O_RDONLY);
  try {
    child_.emplace(Child::Plan{std::move(words), environment, nothing.get(), log_.get(), folder});
  } catch (const std::system_error& error) {
    refusal_ = error.code().message();
  }
}

ProgramOutcome Subprocess::wait(std::chrono::milliseconds patience) {
  using enum ProgramOutcome::End;
  if (!child_) return {not_started, refusal_};
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (!child_->success() && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  const std::optional<bool> success = child_->success();
  return {!success ? timed_out : *success ? succeeded : failed, log_.read_at(0, 4096)};
}

}  // namespace filapol
