#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace filapol {

struct ProgramOutcome {
  bool succeeded{};
  std::string output;  ///< standard output and error together
};

/// Runs a program from the PATH in `folder`, without a shell and in the C locale, and lets it
/// finish through an interrupt. Returns nothing if it is not installed.
std::optional<ProgramOutcome> run_program(std::vector<std::string> words,
                                          const std::filesystem::path& folder);

}  // namespace filapol
