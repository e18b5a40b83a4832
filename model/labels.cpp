#include "model/labels.h"

#include <fmt/format.h>

#include "model/reachability.h"

namespace filapol {
namespace {

/// What a direction makes of the observed protein's species.
std::vector<Change> labelled_products(const Cell& cell, int reaction, int direction) {
  std::vector<Change> products;
  for (const auto [species, count] : cell.reactions[reaction].changes()) {
    if (direction * count > 0 && cell.proteins[cell.observed].counts[species] > 0)
      products.push_back({species, direction * count});
  }
  return products;
}

}  // namespace

std::vector<LabelPath> label_paths(const Cell& cell, int reaction) {
  const std::vector<int>& counts = cell.proteins[cell.observed].counts;
  const std::vector<Change> made = labelled_products(cell, reaction, 1);
  double molecules = 0;
  for (const auto [species, count] : made) molecules += count * counts[species];
  std::vector<LabelPath> paths;
  for (const auto [from, used] : labelled_products(cell, reaction, -1)) {
    for (const auto [to, count] : made) {
      paths.push_back({from, to, used * count * counts[to] / molecules,
                       used * count * counts[from] / molecules});
    }
  }
  return paths;
}

std::optional<std::string> why_labels_are_unclear(const Cell& cell) {
  const std::vector<bool> occupied = occupied_species(cell);
  const Network& network = *cell.network;
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    for (const int direction : {1, -1}) {
      const std::vector<Change> used = labelled_products(cell, n, -direction);
      const std::vector<Change> made = labelled_products(cell, n, direction);
      if (made.size() < 2 || !can_run(cell, n, direction, occupied) ||
          (used.size() == 1 && cell.proteins[cell.observed].counts[used[0].species] == 1))
        continue;
      return fmt::format(
          "a bleach cannot be followed through {}, since it is unclear whether a bleached {} ends "
          "up in {} or in {}. Split that reaction into steps that each move one molecule of it, or "
          "bleach another protein.",
          network.reactions[n].name, network.proteins[cell.observed].name,
          network.states[made[0].species].name, network.states[made[1].species].name);
    }
  }
  return std::nullopt;
}

}  // namespace filapol
