#include "model/sampling.h"

#include <algorithm>
#include <cmath>

#include "model/profiles.h"

namespace filapol {
namespace {

struct Sample {
  double position;
  std::vector<double> values;
  int halvings = 0;  ///< of the interval that ends here
};

bool is_straight(const Sample& left, const Sample& middle, const Sample& right) {
  for (std::size_t n = 0; n < middle.values.size(); ++n) {
    const double size = std::max(density_floor, std::min(left.values[n], right.values[n]));
    if (std::abs(middle.values[n] - (left.values[n] + right.values[n]) / 2) > 4e-4 * size)
      return false;
  }
  return true;
}

}  // namespace

std::vector<double> nodes_for_straight_lines(const std::vector<double>& nodes,
                                             const Sampler& sample) {
  constexpr int most_halvings = 10;
  std::vector<double> found{nodes.front()};
  Sample left{nodes.front(), sample(nodes.front())};
  for (std::size_t n = 1; n < nodes.size(); ++n) {
    for (std::vector<Sample> ahead{{nodes[n], sample(nodes[n])}}; !ahead.empty();) {
      Sample& right = ahead.back();
      const double x = (left.position + right.position) / 2;
      Sample middle{x, sample(x), ++right.halvings};
      if (middle.halvings <= most_halvings && x > left.position && x < right.position &&
          !is_straight(left, middle, right)) {
        ahead.push_back(std::move(middle));
        continue;
      }
      found.push_back(right.position);
      left = std::move(right);
      ahead.pop_back();
    }
  }
  return found;
}

}  // namespace filapol
