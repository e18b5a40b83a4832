#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

namespace filapol {

struct ProgramOutcome {
  enum class End { succeeded, failed, not_started, timed_out };

  End end{};
  std::string output;  ///< standard output and error together, or why it did not start
};

/// Runs a program from the PATH in `folder`, without a shell and in the C locale. It may finish
/// through an interrupt, but is killed after `patience`. Where SIGCHLD is ignored, its exit status
/// is lost, and counts as success.
ProgramOutcome run_program(std::vector<std::string> words, const std::filesystem::path& folder,
                           std::chrono::milliseconds patience);

}  // namespace filapol
