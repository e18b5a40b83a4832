#pragma once

#include <functional>

#include "model/fit_problem.h"
#include "model/result.h"
#include "model/specification.h"
#include "studies/report.h"

namespace filapol {

/// Any way from parameters to observables.
using Evaluator = std::function<Result(const Cell&)>;

struct Target {
  Observable observable{};
  double value{};
  std::string adjusted;  ///< a key
  Bounds within{};
  std::string stated;  ///< the observable and its value as the user gave them, for the settings
};

TargetSettings settings_of(const std::optional<Target>& target);

/// The case, with some copies to start from if a search is to find their number. Throws InputError
/// if the target lacks its observable or its key.
Specification ready_to_adjust(const Specification& specification, const Target& target);

/// The value of the adjusted key at which the observable meets its target. Of several, this finds
/// the nearest to the key's present value. If there is none within its bounds and seven decades of
/// that, it throws std::runtime_error with the range that can be reached.
TargetReport find_target(const Specification& specification, const Target& target,
                         const Evaluator& evaluate);

}  // namespace filapol
