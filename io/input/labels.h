#pragma once

#include <optional>
#include <string_view>

#include "model/warnings.h"

// What the words in a table's labels give away.

namespace filapol {

/// Whether this heads a row number, or a column that a sweep writes.
bool is_never_a_key(std::string_view heading);

/// For a label such as "Total" or "Mean", whose row is probably no point of its own.
std::optional<Warning> summary_row_warning(std::string_view label);

}  // namespace filapol
