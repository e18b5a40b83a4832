#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "system/descriptor.h"

namespace filapol {

/// The owner of a process, which is killed if it outlives this. It is spawned, since a fork is not
/// safe beside MPI or threads.
///
/// Ctrl-C goes to a whole process group. A run that puts it off to finish its work needs its
/// children to do the same, so they have SIGINT and SIGTERM blocked.
class Child {
 public:
  struct Plan {
    std::vector<std::string> words;  ///< the first is looked for on the PATH
    std::vector<std::string> environment;
    int input{}, output{};         ///< descriptors; the second also takes its errors
    std::filesystem::path folder;  ///< or else it starts in this process's
  };

  /// Throws std::system_error if it cannot be started.
  explicit Child(Plan plan);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  /// Nothing while it runs, and then whether it has succeeded. Where SIGCHLD is ignored, its exit
  /// status is lost, and counts as success.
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

  /// Waits for its end, but for no longer than `patience`.
  [[nodiscard]] ProgramOutcome wait(std::chrono::milliseconds patience);

 private:
  Descriptor log_ = Descriptor::anonymous();
  std::optional<Child> child_;
  std::string refusal_;  ///< why there is no child
};

}  // namespace filapol
