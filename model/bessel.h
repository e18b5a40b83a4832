#pragma once

// Modified Bessel functions without their exponential growth or decay, which Boost lacks.

namespace filapol {

/// exp(−x) I(x)
double scaled_I(int order, double x);
long double scaled_I(int order, long double x);

/// exp(x) K(x)
long double scaled_K(int order, long double x);

}  // namespace filapol
