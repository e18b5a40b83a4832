#pragma once

#include <optional>
#include <string>
#include <vector>

namespace filapol {

/// The environment, as entries NAME=VALUE.
std::vector<std::string> current_environment();

/// Undoes every change since `current_environment` gave these entries.
void restore_environment(const std::vector<std::string>& entries);

/// The non-negative int in an environment variable, or nothing if it is unset or holds other text.
std::optional<int> whole_number_in(const char* name);

/// Sets an environment variable, unless it is set already.
void set_unless_set(const char* name, const char* value);

}  // namespace filapol
