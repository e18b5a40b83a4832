#include "model/keys.h"

#include <array>
#include <cstdlib>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace filapol {

std::string product_of(const std::vector<std::pair<std::string, int>>& factors) {
  std::array<std::vector<std::string>, 2> sides;
  for (const auto& [name, power] : factors) {
    if (power != 0)
      sides.at(power > 0 ? 0 : 1)
          .push_back(std::abs(power) == 1 ? name : fmt::format("{}^{}", name, std::abs(power)));
  }
  const auto& [above, below] = sides;
  std::string text = above.empty() ? "1" : fmt::format("{}", fmt::join(above, " "));
  if (below.size() == 1) return text + "/" + below[0];
  return below.empty() ? text : fmt::format("{}/({})", text, fmt::join(below, " "));
}

std::string unit_of(Dimension dimension, int energy) {
  return product_of({{"k_BT", energy}, {"um", dimension.length}, {"s", dimension.time}});
}

std::string in_formula(Dimension dimension) {
  const auto factor = [](std::string_view symbol, int power) {
    return power == 1 ? std::string(symbol) : fmt::format("{}^{}", symbol, power);
  };
  if (dimension.time == 0) return factor("um", dimension.length);
  const std::string time = factor("s", dimension.time);
  return dimension.length == 0 ? time : factor("um", dimension.length) + " " + time;
}

}  // namespace filapol
