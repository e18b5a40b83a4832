#pragma once

#include "model/result.h"

namespace filapol {

/// The largest error at a node of each compartment, relative to the largest density there.
struct FieldErrors {
  double filament{};
  double membrane{};
  double bulk{};
};

/// Solves for a known solution, made exact by sources, on one mesh and one process. The solution
/// is trigonometric in s and z, so no part of the scheme represents it exactly, and it carries a
/// flux across every coupling. All rates must be positive and D_B finite.
FieldErrors manufactured_errors(const Parameters& p, MeshSize size);

}  // namespace filapol
