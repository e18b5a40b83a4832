#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/input/quantity.h"
#include "model/observables.h"

// Observables of steady states, as options name them. Every failure is an InputError that starts
// with the option.

namespace filapol {

/// In any letter case.
Observable read_observable(std::string_view typed, std::string_view option);

/// The name of an observable or a key.
std::string_view read_observable_or_key(std::string_view typed, std::string_view option);

/// Finite values, as `read_values` takes them. A power may be in k_BT/s.
std::vector<double> read_observed_values(std::string_view text, Observable id,
                                         std::string_view option, QuantityReader& quantities);
double read_observed_value(std::string_view text, Observable id, std::string_view option,
                           QuantityReader& quantities);

}  // namespace filapol
