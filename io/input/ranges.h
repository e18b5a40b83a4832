#pragma once

#include <string_view>
#include <vector>

#include "io/input/quantity.h"
#include "model/design.h"
#include "model/scan.h"

namespace filapol {

/// The values of A,B,C or FROM:TO:COUNT or FROM:TO:COUNT:log, each of which may carry a unit.
/// Throws InputError with a message that starts with `origin`.
std::vector<double> read_values(std::string_view text, const Kind& kind, const std::string& origin,
                                QuantityReader& quantities);

/// The argument of --vary.
SweepAxis read_variation(std::string_view text, QuantityReader& quantities);

/// The arguments of --scan.
ScanRequest read_scans(std::span<const std::string> arguments, double blur,
                       QuantityReader& quantities);

}  // namespace filapol
