#pragma once

#include <vector>

// The dark half of a half bleach lacks  Σ 4 hₙ / (πn)²  over the odd orders n, where hₙ is the
// share of order n that is still in the patch. Early on, thousands of orders count.
//
// But the angle that a molecule has diffused through is Gaussian, whatever its path. So hₙ is a
// mean of exp(−a n²) over some a ≥ 0. A rule that sums those for every a sums any hₙ, and needs
// only a few orders for each decade.

namespace filapol {

struct WeightedOrder {
  int order;
  double weight;
};

/// In increasing order. For any a, the rule errs by no more than about the tolerance.
std::vector<WeightedOrder> angular_sum_rule(double tolerance);

}  // namespace filapol
