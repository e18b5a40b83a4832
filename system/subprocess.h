#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "system/child.h"
#include "system/descriptor.h"

namespace filapol {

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
