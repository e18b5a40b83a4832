#include "system/subprocess.h"

#include <cerrno>
#include <csignal>
#include <memory>
#include <system_error>
#include <thread>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "system/environment.h"

namespace filapol {
namespace {

void check_spawn(int code) {
  if (code != 0) throw std::system_error(code, std::generic_category(), "cannot start a program");
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t n = 0; n < words.size(); ++n) pointers[n] = words[n].data();
  return pointers;
}

void block_interrupts(posix_spawnattr_t& attributes) {
  sigset_t blocked;
  if (sigemptyset(&blocked) != 0 || sigaddset(&blocked, SIGINT) != 0 ||
      sigaddset(&blocked, SIGTERM) != 0)
    throw_system_error("sigaddset");
  check_spawn(posix_spawnattr_setsigmask(&attributes, &blocked));
  check_spawn(posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK));
}

}  // namespace

Child::Child(Plan plan) {
  posix_spawn_file_actions_t actions;
  check_spawn(posix_spawn_file_actions_init(&actions));
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)>
      actions_owner(&actions, posix_spawn_file_actions_destroy);
  if (!plan.folder.empty())
    check_spawn(posix_spawn_file_actions_addchdir_np(&actions, plan.folder.c_str()));
  check_spawn(posix_spawn_file_actions_adddup2(&actions, plan.input, STDIN_FILENO));
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    check_spawn(posix_spawn_file_actions_adddup2(&actions, plan.output, stream));

  posix_spawnattr_t attributes;
  check_spawn(posix_spawnattr_init(&attributes));
  const std::unique_ptr<posix_spawnattr_t, int (*)(posix_spawnattr_t*)> attributes_owner(
      &attributes, posix_spawnattr_destroy);
  block_interrupts(attributes);

  check_spawn(posix_spawnp(&id_, plan.words.front().c_str(), &actions, &attributes,
                           pointers_to(plan.words).data(), pointers_to(plan.environment).data()));
}

// Either call fails only for a child that is gone already.
Child::~Child() {
  if (success_ || kill(id_, SIGKILL) != 0) return;
  while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
  }
}

std::optional<bool> Child::success() {
  if (success_) return success_;
  int status = 0;
  const pid_t ended = waitpid(id_, &status, WNOHANG);
  if (ended < 0 && errno != ECHILD) throw_system_error("waitpid");
  if (ended != 0) success_ = status == 0;
  return success_;
}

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

ProgramOutcome Subprocess::wait(std::chrono::milliseconds timeout) {
  using enum ProgramOutcome::End;
  if (!child_) return {not_started, refusal_};
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!child_->success() && std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  const std::optional<bool> success = child_->success();
  return {!success ? timed_out : *success ? succeeded : failed, log_.read_at(0, 4096)};
}

}  // namespace filapol
