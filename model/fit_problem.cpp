#include "model/fit_problem.h"

#include <cmath>
#include <numeric>

namespace filapol {
namespace {

FitProblem::Sets sets_between(std::size_t first, std::size_t end) {
  FitProblem::Sets sets(end - first);
  std::iota(sets.begin(), sets.end(), first);
  return sets;
}

}  // namespace

Assumption Assumption::about(const Setting& median, double factor) {
  const double far = std::pow(factor, 4);
  const auto [low, high] = std::minmax({median.value / far, median.value * far});
  return {{median, {low, high}}, median.value, factor};
}

std::size_t DataSet::own_unknowns() const {
  std::size_t count = free.size();
  for (const Adjustment& adjustment : adjustments.all) count += adjustment.bounds ? 1 : 0;
  return count;
}

FitProblem::Sets FitProblem::all_sets() const { return sets_between(0, data.size()); }

FitProblem::Sets FitProblem::siblings(std::size_t set) const {
  const auto is_sibling = [&](std::size_t other) {
    return other < data.size() && !data[other].label.empty() && data[other].name == data[set].name;
  };
  std::size_t first = set;
  std::size_t end = set + 1;
  while (is_sibling(first - 1)) --first;
  while (is_sibling(end)) ++end;
  return sets_between(first, end);
}

std::vector<FitProblem::Sets> FitProblem::entries() const {
  std::vector<Sets> all;
  for (std::size_t set = 0; set < data.size(); set += all.back().size())
    all.push_back(siblings(set));
  return all;
}

Specimen FitProblem::specimen_of(std::size_t set) const {
  const std::size_t first = siblings(set).front();
  return {data[first].condition, data[first].has_own_cell() ? std::optional(first) : std::nullopt};
}

Specimen FitProblem::main_specimen() const {
  for (const std::size_t set : all_sets()) {
    if (specimen_of(set) == Specimen{}) return {};
  }
  return std::ranges::count(data, std::optional<std::size_t>(0), &DataSet::condition) > 0
             ? Specimen{.condition = 0}
             : specimen_of(0);
}

std::size_t FitProblem::common_unknowns() const {
  std::size_t count = free.size();
  for (const Condition& condition : conditions) count += condition.free.size();
  return count;
}

bool FitProblem::has_replicates() const {
  return std::ranges::any_of(data, [](const DataSet& set) { return !set.cells.empty(); });
}

}  // namespace filapol
