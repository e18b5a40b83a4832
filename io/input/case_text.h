#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/quantity.h"
#include "model/specification.h"

namespace filapol {

/// What one case file says, its base aside.
struct CaseText {
  std::optional<std::string> title;
  std::optional<std::string> base;
  std::vector<Setting> settings;
  bool has_fit = false;  ///< the tables that only `fit` reads
  std::string base_origin;
  std::string parameters_origin;  ///< where a missing parameter belongs
};

/// Parses UTF-8 text. Every failure is an InputError that starts with `name` and a line number.
CaseText parse_case(std::string_view text, const std::string& name, QuantityReader& quantities);

/// A case file that needs no base and gives exactly these parameters.
std::string format_case(std::string_view title, const Specification& specification);

}  // namespace filapol
