#include "model/keys.h"

#include <array>
#include <cstdlib>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace filapol {

std::string unit_of(Dimension dimension, int energy) {
  std::array<std::vector<std::string>, 2> sides;
  for (const auto& [symbol, power] :
       {std::pair{"k_BT", energy}, {"um", dimension.length}, {"s", dimension.time}}) {
    if (power == 0) continue;
    sides.at(power > 0 ? 0 : 1)
        .push_back(std::abs(power) == 1 ? symbol : fmt::format("{}^{}", symbol, std::abs(power)));
  }
  const auto& [above, below] = sides;
  std::string unit = above.empty() ? "1" : fmt::format("{}", fmt::join(above, " "));
  if (below.size() == 1) return unit + "/" + below[0];
  return below.empty() ? unit : fmt::format("{}/({})", unit, fmt::join(below, " "));
}

}  // namespace filapol
