#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/observables.h"

namespace filapol {

/// Why a set of parameters cannot be solved.
struct Objection {
  std::vector<std::string_view> keys;  ///< the parameters at fault
  std::string message;                 ///< the cause and the fix
};

/// Checks one value of the parameter or dimensionless group `name`.
std::optional<Objection> find_objection(std::string_view name, Range range, double value);

/// Checks every value, the geometry, and that the steady state is unique.
std::optional<Objection> find_objection(const Parameters& p);

/// Throws InputError if there is an objection.
void require_admissible(const Parameters& p);

/// Throws InputError unless `is_paper_model`, for a `method` such as "the closed form".
void require_paper_model(const Parameters& p, std::string_view method);

/// Throws InputError, after `origin`, if such a cell has no such observable.
void require_observable(const Parameters& p, Observable id, std::string_view origin);

}  // namespace filapol
