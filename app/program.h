#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/run.h"

namespace filapol {

/// What a program can compute. Parsing, `show` and all that is printed are the same for each.
struct Commands {
  std::function<void(const Request&, Run&)> execute;
  /// Serves another run of the program as its worker. Empty, if no command has workers.
  std::function<void(const std::vector<std::string>&)> serve;
};

/// Takes the command line without the program's name, and returns the exit status.
int run_program(const std::vector<std::string>& arguments, const Commands& commands);

}  // namespace filapol
