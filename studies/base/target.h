#pragma once

#include <functional>

#include "model/fit_problem.h"
#include "model/result.h"
#include "model/specification.h"

namespace filapol {

/// Any way from parameters to observables.
using Evaluator = std::function<Result(const Parameters&)>;

struct Target {
  Observable observable{};
  double value{};
  std::string_view adjusted;  ///< a key
  Bounds within{};
};

struct Adjusted {
  Estimate key;
  int trend{};  ///< the sign of ∂ observable / ∂ key there, or 0 if that is not known
};

/// The case, with some copies to start from if a search is to find their number.
Specification ready_to_adjust(const Specification& specification, std::string_view key);

/// The value of the adjusted key at which the observable meets its target. Of several, this finds
/// the nearest to the key's present value. If there is none within its bounds and seven decades of
/// that, it throws std::runtime_error with the range that can be reached.
Adjusted find_target(const Specification& specification, const Target& target,
                     const Evaluator& evaluate);

}  // namespace filapol
