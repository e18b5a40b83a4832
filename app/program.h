#pragma once

#include <string>
#include <vector>

namespace filapol {

/// Takes the command line without the program's name, and returns the exit status.
int run_program(const std::vector<std::string>& arguments);

}  // namespace filapol
