#pragma once

#include <limits>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "model/result.h"
#include "solver/runtime/communicator.h"

namespace filapol::test {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

Parameters baseline();
Parameters small_box();
Parameters small_rod();

/// The same with u_MF such that δ takes the given value.
Parameters with_delta(Parameters p, double value);

/// The steady state, on this process alone.
Result solve(const Cell& cell, double tolerance = 1e-6);
Result solve_with_profiles(const Cell& cell, double tolerance = 1e-6);

/// What `solve --mesh` gives.
Result solve_steady_on(const Cell& cell, MeshSize size, const Communicator& processes);

inline double at(const Result& result, Observable id) { return result.observables.at(id).value; }

inline auto RelativelyNear(double expected, double tolerance) {
  return testing::DoubleNear(expected, tolerance * std::abs(expected));
}

// For use within a RapidCheck property.

double draw_uniform(double from, double to);
double draw_logarithmic(double from, double to);

/// Every parameter within `factor` of the baseline's, v_F of either sign or zero, and either shape.
Parameters draw_case(double factor);

}  // namespace filapol::test
