#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/cell.h"

namespace filapol {

/// Why a set of parameters cannot be solved.
struct Objection {
  std::vector<std::string_view> keys;  ///< the parameters at fault
  std::string message;                 ///< the cause and the fix
};

/// Checks one value of the parameter or dimensionless group `name`.
std::optional<Objection> find_objection(std::string_view name, Range range, double value);

/// Checks every value, the geometry, and that the steady state is unique.
std::optional<Objection> find_objection(const Cell& cell);

/// Throws InputError if there is an objection.
void require_admissible(const Cell& cell);

/// The parameters of a cell for which `is_paper_model` holds. For any other, it throws InputError
/// on behalf of a `method` such as "the closed form".
const Parameters& require_paper_model(const Cell& cell, std::string_view method);

/// Throws InputError, after `origin`, if such a cell has no such observable.
void require_observable(const Cell& cell, Observable id, std::string_view origin);

}  // namespace filapol
