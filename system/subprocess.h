#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "system/descriptor.h"

namespace filapol {

/// The owner of a child process, which the destructor kills if it still runs. It is spawned, since
/// a fork is not safe beside MPI or threads.
///
/// The child has SIGINT and SIGTERM blocked. Ctrl-C goes to the whole process group, and a run that
/// defers it to finish its work needs its children to survive too.
class Child {
 public:
  struct Plan {
    std::vector<std::string> words;  ///< the program, looked up on the PATH, and its arguments
    std::vector<std::string> environment;
    int input{}, output{};         ///< descriptors; `output` also takes standard error
    std::filesystem::path folder;  ///< the working directory; by default, this process's
  };

  /// Throws std::system_error if it cannot be started.
  explicit Child(Plan plan);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  /// Whether the child has succeeded, or nothing while it runs. If SIGCHLD is ignored, the exit
  /// status is lost, and the child counts as successful.
  [[nodiscard]] std::optional<bool> success();

 private:
  pid_t id_ = 0;
  std::optional<bool> success_;
};

struct ProgramOutcome {
  enum class End { succeeded, failed, not_started, timed_out };

  End end{};
  std::string output;  ///< the start of standard output and error, or why it did not start
};

/// A Child that runs in a folder and in the C locale, and whose output is kept.
class Subprocess {
 public:
  Subprocess(std::vector<std::string> words, const std::filesystem::path& folder);

  /// Waits until the program ends, or `timeout` has passed.
  [[nodiscard]] ProgramOutcome wait(std::chrono::milliseconds timeout);

 private:
  Descriptor log_ = Descriptor::anonymous();
  std::optional<Child> child_;
  std::string refusal_;  ///< why there is no child
};

}  // namespace filapol
