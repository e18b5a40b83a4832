#pragma once

#include "io/arguments/request.h"

namespace filapol {

/// Throws InputError for bad usage. `arguments` does not include the program's name.
Request parse_command_line(const std::vector<std::string>& arguments);

/// The command without its choice of folder, which would stop it from running again.
std::string repeatable_command(const std::vector<std::string>& arguments);

struct OptionInfo {
  std::string name;  ///< with its dashes
  bool is_flag{};
};

std::vector<OptionInfo> options_of(std::string_view command);

/// The commands that have an option of this name.
std::vector<std::string> commands_with(const std::string& option);

}  // namespace filapol
