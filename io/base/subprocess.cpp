#include "io/base/subprocess.h"

#include <cerrno>
#include <csignal>
#include <memory>
#include <system_error>
#include <thread>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/base/descriptor.h"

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

std::vector<std::string> plain_environment() {
  std::vector<std::string> entries{"LC_ALL=C.UTF-8"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!std::string_view(*entry).starts_with("LC_ALL=")) entries.emplace_back(*entry);
  }
  return entries;
}

/// Ctrl-C goes to a whole process group. A run that puts it off to finish its files needs its
/// children to do the same.
void block_interrupts(posix_spawnattr_t& attributes) {
  sigset_t blocked;
  if (sigemptyset(&blocked) != 0 || sigaddset(&blocked, SIGINT) != 0 ||
      sigaddset(&blocked, SIGTERM) != 0)
    throw_system_error("sigaddset");
  check_spawn(posix_spawnattr_setsigmask(&attributes, &blocked));
  check_spawn(posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK));
}

/// Waits for the child until the deadline, and then kills it.
ProgramOutcome::End wait_for(pid_t child, std::chrono::steady_clock::time_point deadline) {
  using enum ProgramOutcome::End;
  for (bool late = false;; std::this_thread::sleep_for(std::chrono::microseconds(500))) {
    int status = 0;
    const pid_t ended = waitpid(child, &status, WNOHANG);
    if (ended < 0 && errno != ECHILD) throw_system_error("waitpid");
    if (ended != 0) return late ? timed_out : status == 0 ? succeeded : failed;
    if (late || std::chrono::steady_clock::now() < deadline) continue;
    if (kill(child, SIGKILL) != 0 && errno != ESRCH) throw_system_error("kill");
    late = true;
  }
}

}  // namespace

ProgramOutcome run_program(std::vector<std::string> words, const std::filesystem::path& folder,
                           std::chrono::milliseconds patience) {
  const Descriptor log = Descriptor::anonymous();
  posix_spawn_file_actions_t actions;
  check_spawn(posix_spawn_file_actions_init(&actions));
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)>
      actions_owner(&actions, posix_spawn_file_actions_destroy);
  check_spawn(posix_spawn_file_actions_addchdir_np(&actions, folder.c_str()));
  check_spawn(posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0));
  check_spawn(posix_spawn_file_actions_adddup2(&actions, log.get(), STDOUT_FILENO));
  check_spawn(posix_spawn_file_actions_adddup2(&actions, log.get(), STDERR_FILENO));

  posix_spawnattr_t attributes;
  check_spawn(posix_spawnattr_init(&attributes));
  const std::unique_ptr<posix_spawnattr_t, int (*)(posix_spawnattr_t*)> attributes_owner(
      &attributes, posix_spawnattr_destroy);
  block_interrupts(attributes);

  std::vector<std::string> environment = plain_environment();
  pid_t child = 0;
  const int code = posix_spawnp(&child, words.front().c_str(), &actions, &attributes,
                                pointers_to(words).data(), pointers_to(environment).data());
  if (code != 0) return {ProgramOutcome::End::not_started, std::generic_category().message(code)};
  const ProgramOutcome::End end = wait_for(child, std::chrono::steady_clock::now() + patience);
  return {end, log.read_at(0, 4096)};
}

}  // namespace filapol
