#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

namespace filapol {

struct ProgramOutcome {
  enum class End { succeeded, failed, not_started, timed_out };

  End end{};
  std::string output;  ///< the start of standard output and error, or why it did not start
};

/// Runs a Child in `folder` and in the C locale, and kills it after `patience`.
ProgramOutcome run_program(std::vector<std::string> words, const std::filesystem::path& folder,
                           std::chrono::milliseconds patience);

}  // namespace filapol
