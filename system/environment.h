#pragma once

#include <optional>
#include <string>
#include <vector>

namespace filapol {

/// As entries NAME=VALUE.
std::vector<std::string> current_environment();

/// Undoes every change since `current_environment` gave these entries.
void restore_environment(const std::vector<std::string>& entries);

/// Nothing if the variable is not set, or holds anything but an int from 0 on.
std::optional<int> whole_number_in(const char* name);

/// A value that the user has set stays as it is.
void set_unless_set(const char* name, const char* value);

}  // namespace filapol
