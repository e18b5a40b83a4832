#include "fitting/sobol_points.h"

#include <algorithm>
#include <functional>

#include <boost/random/sobol.hpp>

namespace filapol {

std::vector<std::vector<double>> sobol_points(std::size_t dimension, std::size_t count,
                                              std::mt19937_64& random) {
  std::vector<std::uint64_t> shift(dimension);
  std::ranges::generate(shift, std::ref(random));
  boost::random::sobol sequence(dimension);  // which leaves out the origin
  std::vector<std::vector<double>> points(count);
  for (std::size_t n = 0; n < count; ++n) {
    for (const std::uint64_t digits : shift)
      points[n].push_back(double((n == 0 ? 0 : sequence()) ^ digits) * 0x1p-64);
  }
  return points;
}

}  // namespace filapol
