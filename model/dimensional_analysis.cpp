#include "model/dimensional_analysis.h"

#include <cmath>
#include <iterator>
#include <utility>

#include <fmt/format.h>

namespace filapol {
namespace {

using DimensionTerm = DimensionalAnalysis::Term;

bool is_no_power(double power) { return std::abs(power) < 1e-9; }

/// a · b^power
DimensionTerm times(DimensionTerm a, const DimensionTerm& b, double power) {
  for (const auto& [unknown, exponent] : b.unknowns) {
    if (is_no_power(a.unknowns[unknown] += power * exponent)) a.unknowns.erase(unknown);
  }
  for (std::size_t n = 0; n < a.powers.size(); ++n) a.powers.at(n) += power * b.powers.at(n);
  return a;
}

}  // namespace

std::optional<DimensionTerm> DimensionalAnalysis::of(const Formula& formula, bool has_hill_terms) {
  using enum Formula::Operation;
  const auto leaf = [&](const Formula::Node& node) {
    const bool is_name = node.operation == name;
    Term term = is_name     ? of_slot(formula.slots()[node.name])
                : node.unit ? of(*node.unit)
                            : of_slot(bare_numbers_.emplace_back(unknowns_++));
    if (!is_name) term.constant = node.number;
    term.spelling = is_name ? formula.names()[node.name] : fmt::to_string(node.number);
    return term;
  };
  bool is_consistent = true;
  const auto require = [&](const Term& a, const Term& b) {
    is_consistent = equate_bases(a, b) && equate(a, b) && is_consistent;
    return a;
  };
  const auto dimension = [&](Formula::Operation operation, const Term& a, const Term& b,
                             const std::string& spelling) {
    if (operation == add || operation == subtract) return require(a, b);
    if (operation == multiply || operation == divide)
      return times(a, b, operation == divide ? -1 : 1);
    if (operation == negate || operation == sqrt) return times({}, a, operation == sqrt ? 0.5 : 1);
    require({}, b);
    if (operation == power && b.constant && std::isfinite(*b.constant))
      return times({}, a, *b.constant);
    return operation == power && has_hill_terms ? open_power(a, spelling) : require({}, a);
  };
  const Term whole = formula.fold<Term>(leaf, [&](auto operation, const Term& a, const Term& b) {
    const std::string spelling =
        fmt::format("({} {} {})", a.spelling, int(operation), operation <= power ? b.spelling : "");
    Term term = dimension(operation, a, b, spelling);
    term.spelling = spelling;
    term.constant.reset();
    if (a.constant && b.constant) term.constant = operate(operation, *a.constant, *b.constant);
    return term;
  });
  return is_consistent ? std::optional(whole) : std::nullopt;
}

DimensionTerm DimensionalAnalysis::open_power(const Term& base, const std::string& spelling) {
  const auto [entry, is_new] = open_powers_.try_emplace(spelling, OpenPower{base, unknowns_});
  if (is_new) ++unknowns_;
  return of_slot(entry->second.unknown);
}

bool DimensionalAnalysis::equate_bases(const Term& a, const Term& b) {
  return !open_powers_.contains(a.spelling) || !open_powers_.contains(b.spelling) ||
         equate(open_powers_.at(a.spelling).base, open_powers_.at(b.spelling).base);
}

DimensionTerm DimensionalAnalysis::reduced(const Term& term) const {
  Term result{term.unknowns, term.powers};
  std::map<int, double> open;
  while (!result.unknowns.empty()) {  // by back substitution, from the latest unknown
    auto latest = result.unknowns.extract(std::prev(result.unknowns.end()));
    if (const auto found = solved_.find(latest.key()); found != solved_.end())
      result = times(std::move(result), found->second, latest.mapped());
    else
      open.insert(std::move(latest));
  }
  return {std::move(open), result.powers};
}

bool DimensionalAnalysis::equate(const Term& a, const Term& b) {
  const Term ratio = reduced(times(a, b, -1));
  if (ratio.unknowns.empty()) return is_no_power(ratio.powers[0]) && is_no_power(ratio.powers[1]);

  const auto [pivot, power] = *ratio.unknowns.rbegin();
  solved_[pivot] = times(of_slot(pivot), ratio, -1 / power);
  return true;
}

void DimensionalAnalysis::take_bare_numbers_as_pure() {
  for (const auto& [spelling, power] : std::exchange(open_powers_, {})) {
    if (equate(power.base, {})) equate(of_slot(power.unknown), {});
  }
  for (const int number : std::exchange(bare_numbers_, {})) equate(of_slot(number), {});
}

std::optional<Dimension> DimensionalAnalysis::solve(const Term& term) const {
  const auto [unknowns, powers, constant, spelling] = reduced(term);
  const auto is_whole = [](double power) {
    return std::abs(power) < 9.5 && is_no_power(power - std::round(power));
  };
  if (!unknowns.empty() || !is_whole(powers[0]) || !is_whole(powers[1])) return std::nullopt;
  return Dimension{int(std::lround(powers[0])), int(std::lround(powers[1]))};
}

}  // namespace filapol
