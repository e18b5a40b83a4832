#pragma once

#include "frontend/command.h"

// A fit in place of a case.

namespace filapol {

/// Whether `uncertainty` is to take this name for the result of a fit. Where it also names a case,
/// that is meant if a --spread is given.
bool names_a_fit(const std::string& name, bool has_spread, Input& input);

/// The best cell of a fit or of one of its conditions, with the fit's warnings.
Case best_case(const FitReport& fit, std::optional<std::size_t> condition = {});

/// Gives `uncertainty` a fit, in place of `Command::set_case`. `changes` are as from --set.
void set_fit(Command& command, const std::shared_ptr<const AnyReport>& result,
             std::span<const Argument> changes, Input& input);

/// Throws InputError unless the result is that of a fit.
const FitReport& require_fit(const AnyReport& result);

}  // namespace filapol
