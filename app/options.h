#pragma once

#include <variant>

#include "io/commands/commands.h"

// What the command line asked for.

namespace filapol {

struct CommonOptions {
  std::string command;
  std::string command_line;  ///< quoted for a shell, and without the choice of folder
  std::string case_name;
  std::vector<std::string> assignments;
  std::vector<std::string> petsc;
  std::optional<std::string> output, catalyst;
  bool json = false;
  bool no_files = false;
  bool force = false;
  bool resume = false;
  bool quiet = false;
};

struct ShowOptions {
  std::string result;
};

/// --help or --version, which are answered while parsing.
struct Answer {
  std::string text;
};

struct Request {
  CommonOptions common;
  std::variant<Answer, SolveOptions, ExactOptions, SimulateOptions, EvolveOptions, SweepOptions,
               OptimizeOptions, UncertaintyOptions, FitOptions, ConvergeOptions, CompareOptions,
               ValidateOptions, ShowOptions>
      command;
};

/// Throws InputError for bad usage. `arguments` does not include the program's name.
Request parse_command_line(const std::vector<std::string>& arguments);

}  // namespace filapol
