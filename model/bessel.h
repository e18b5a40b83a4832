#pragma once

#include <span>

// Modified Bessel functions without their exponential growth or decay, which Boost lacks.

namespace filapol {

/// exp(−x) I(x)
double scaled_I(int order, double x);
long double scaled_I(int order, long double x);

/// The same for the orders 0, 1, 2 …, as many as `values` has room for. Their errors are small
/// beside that of order 0.
void scaled_I_of_all_orders(double x, std::span<double> values);

/// exp(x) K(x)
long double scaled_K(int order, long double x);

}  // namespace filapol
