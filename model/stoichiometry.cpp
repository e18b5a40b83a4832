#include "model/stoichiometry.h"

#include <algorithm>
#include <numeric>

#include "model/errors.h"

namespace filapol {
namespace {

void reduce_to_lowest_terms(std::vector<std::int64_t>& numbers) {
  std::int64_t divisor = 0;
  for (const std::int64_t number : numbers) divisor = std::gcd(divisor, number);
  for (std::int64_t& number : numbers) number /= divisor;
}

void require_small(std::int64_t count) {
  constexpr std::int64_t most = 10'000;
  if (std::abs(count) <= most) return;
  throw InputError(
      "these reactions combine into steps of more than 10,000 molecules, which is too intricate "
      "to follow. Use smaller coefficients.");
}

}  // namespace

int Stoichiometry::change_of(int species) const {
  return int(std::ranges::count(products, species) - std::ranges::count(reactants, species));
}

std::vector<Change> Stoichiometry::changes() const {
  std::vector<Change> all;
  all.reserve(reactants.size() + products.size());
  for (const int direction : {1, -1}) {
    for (const int species : used(direction)) {
      if (change_of(species) != 0 && std::ranges::count(all, species, &Change::species) == 0)
        all.push_back({species, change_of(species)});
    }
  }
  return all;
}

ReactionBasis::Combination ReactionBasis::reduce(std::span<const Change> changes) const {
  Combination sum(species_ + members_.size() + 1);
  for (const auto [species, count] : changes) sum[species] += count;
  sum.back() = 1;
  for (const Member& member : members_) {
    const auto [pivot, size] = member.reduced.front();
    const std::int64_t times = size > 0 ? sum[pivot] : -sum[pivot];
    if (times == 0) continue;
    const bool is_fractional = std::abs(size) > 1;
    for (std::size_t n = 0; is_fractional && n < sum.size(); ++n) sum[n] *= std::abs(size);
    for (const auto& [entry, count] : member.reduced) sum[entry] -= times * count;
    if (is_fractional) reduce_to_lowest_terms(sum);
    require_small(sum.back());
    for (const auto& [entry, count] : member.reduced) require_small(sum[entry]);
  }
  return sum;
}

bool ReactionBasis::changes_nothing(const Combination& combination) const {
  return std::count(combination.begin(), combination.begin() + species_, 0) == species_;
}

bool ReactionBasis::add(int reaction, std::vector<Change> changes) {
  const Combination rest = reduce(changes);
  if (changes_nothing(rest)) return false;
  Member& member = members_.emplace_back(Member{reaction, std::move(changes)});
  for (int entry = 0; entry < std::ssize(rest); ++entry) {
    require_small(rest[entry]);
    if (rest[entry] != 0) member.reduced.emplace_back(entry, rest[entry]);
  }
  return true;
}

std::optional<std::vector<Step>> ReactionBasis::cycle(int reaction,
                                                      std::span<const Change> changes) const {
  Combination sum = reduce(changes);
  if (!changes_nothing(sum)) return std::nullopt;
  const auto times_of = [&](std::size_t member) { return int(sum[species_ + member]); };
  std::vector<std::size_t> left;
  for (std::size_t n = 0; n < members_.size(); ++n) {
    if (times_of(n) != 0) left.push_back(n);
  }

  std::vector<Step> steps;
  const auto take = [&](Step step, std::span<const Change> its_changes) {
    steps.push_back(step);
    for (const auto [species, count] : its_changes)
      sum[species] += std::int64_t{step.times} * count;
  };
  const auto lacks = [&](std::size_t n) {
    return std::ranges::count_if(members_[n].changes, [&](Change change) {
      return times_of(n) * change.count < 0 && sum[change.species] <= 0;
    });
  };
  take({reaction, times_of(members_.size())}, changes);
  while (!left.empty()) {
    const auto next = std::ranges::min_element(left, {}, lacks);
    take({members_[*next].reaction, times_of(*next)}, members_[*next].changes);
    left.erase(next);
  }
  return steps;
}

}  // namespace filapol
