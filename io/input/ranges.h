#pragma once

#include <string_view>
#include <vector>

#include "io/input/quantity.h"
#include "model/design.h"
#include "model/fit_problem.h"
#include "model/profiles.h"
#include "model/scan.h"
#include "model/spread.h"

namespace filapol {

/// The values of A,B,C or FROM:TO:COUNT or FROM:TO:COUNT:log, each of which may carry a unit.
/// Throws InputError with a message that starts with `origin`.
std::vector<double> read_values(std::string_view text, const Kind& kind, const std::string& origin,
                                QuantityReader& quantities);

/// The argument of --vary.
SweepAxis read_variation(std::string_view text, QuantityReader& quantities);

/// The argument of --free. The key starts from its value in the case, or from the nearer bound.
FreeKey read_free_key(std::string_view text, const Specification& base, QuantityReader& quantities);

/// The argument of --spread.
Spread read_spread(std::string_view text, const Specification& base, QuantityReader& quantities);

/// The arguments of --scan.
ScanRequest read_scans(std::span<const std::string> arguments, double blur,
                       QuantityReader& quantities);

/// The argument of --mesh.
MeshSize read_mesh(const std::string& text);

/// KEY=LOW:HIGH, as the argument of an option.
std::pair<const Key&, Bounds> read_key_bounds(std::string_view text, const std::string& option,
                                              QuantityReader& quantities);

}  // namespace filapol
