#pragma once

#include <variant>

#include "io/commands/base/options.h"
#include "io/commands/base/run_folder.h"

// What the command line asked for.

namespace filapol {

struct CommonOptions {
  std::string command;
  std::string command_line;  ///< quoted for a shell, and without the choice of folder
  std::string case_name;
  std::vector<std::string> assignments;
  std::vector<std::string> petsc;
  FolderOptions folder;
  std::optional<std::string> catalyst;
  bool json = false;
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

}  // namespace filapol
