#pragma once

#include "frontend/command.h"

namespace filapol {

/// The words of a command line, sorted but not yet read.
struct CommandLine {
  std::string repeatable;  ///< quoted for a shell, and without the choice of folder
  std::string command;     ///< empty for --help and --version
  std::string answer;      ///< to those two
  std::string subject;     ///< the case, or the result to show
  std::vector<std::string> results, assignments, petsc;
  std::vector<Argument> options;  ///< those that the library has too
  std::optional<std::string> catalyst;
  bool json = false, quiet = false, no_files = false;
};

/// Throws InputError for bad usage. `arguments` does not include the program's name.
CommandLine parse_command_line(const std::vector<std::string>& arguments);

}  // namespace filapol
