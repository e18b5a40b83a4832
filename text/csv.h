#pragma once

#include <span>
#include <string>
#include <string_view>

#include "model/result.h"

namespace filapol {

/// A number with the fewest digits that read back exactly, or "inf", "-inf" or "nan".
std::string csv_number(double value);

/// Text as one field. What a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_text(std::string_view text);
/// A cell without that apostrophe.
std::string text_in_csv(std::string_view cell);

/// Fields that are ready, as one line.
std::string csv_line(std::span<const std::string> fields);

}  // namespace filapol
