#pragma once

#include "frontend/command.h"

namespace filapol {

/// Each is named after its folder, with as much of the path as tells them apart.
std::vector<NamedResult> open_to_compare(const std::vector<std::string>& paths);

/// Gives a `compare` its results, and then its options, which may name their observables. Throws
/// InputError if its output would replace one of them.
void set_results(Command& comparison, std::vector<NamedResult> results,
                 std::span<const Argument> options, Input& input);

}  // namespace filapol
