#pragma once

#include <functional>

#include "model/result.h"
#include "model/specification.h"

namespace filapol {

/// Any way from parameters to observables.
using Evaluator = std::function<Result(const Parameters&)>;

struct Target {
  Observable observable{};
  double value{};
  std::string_view adjusted;  ///< a key
};

/// The case, with some copies to start from if a search is to find their number.
Specification ready_to_adjust(const Specification& specification, std::string_view key);

/// The value of the adjusted key at which the observable meets its target. Of several, this finds
/// one that is near the key's present value. If there is none within seven decades of that, it
/// throws std::runtime_error with the range that can be reached.
Estimate find_target(const Specification& specification, const Target& target,
                     const Evaluator& evaluate);

}  // namespace filapol
