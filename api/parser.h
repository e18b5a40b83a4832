#pragma once

#include "io/arguments/command_line.h"

namespace filapol {

/// The program's parser, with a memory. To build its grammar takes a tenth as long as a solve, and
/// a loop over cases asks the same again and again.
class Parser {
 public:
  [[nodiscard]] const std::vector<OptionInfo>& options(std::string_view command);
  /// Of a command that takes a case. The words are its options, without --set.
  [[nodiscard]] Request parse(const std::string& command, std::vector<std::string> words);

 private:
  std::map<std::string, std::vector<OptionInfo>, std::less<>> options_;
  std::vector<std::string> last_words_;
  Request last_request_;
};

}  // namespace filapol
