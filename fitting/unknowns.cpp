#include "fitting/unknowns.h"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "fitting/statistics.h"

namespace filapol {
namespace {

using Map = Coordinate::Map;

/// Below its unit, an asinh is linear, and finite differences would be too coarse for the value.
/// So the unit lies far below the start too, however wide the bounds.
Coordinate coordinate_within(Bounds bounds, double start) {
  if (bounds.low > 0) return {Map::logarithm};
  const double size = start != 0 ? std::abs(start) : 1;
  return {Map::asinh, 1e-4 * std::min(std::max(-bounds.low, bounds.high), 100 * size)};
}

Coordinate coordinate_of(const DataSet& data, Nuisance which, Bounds bounds) {
  const auto spread = [](const std::vector<double>& values) {
    const auto [least, most] = std::ranges::minmax(values);
    return most > least ? most - least : 1;
  };
  switch (which) {
    case Nuisance::blur: return coordinate_within(bounds, data[which].value);
    case Nuisance::shift:
      return {Map::linear, std::min(spread(data.position), bounds.high - bounds.low) / 10};
    case Nuisance::scale: return {Map::asinh, 1e-60};  // logarithmic at any size, but allows 0
    case Nuisance::cytosol: return {Map::asinh, bounds.high / 1000};
    case Nuisance::depth:
    case Nuisance::mobile_fraction: return {Map::linear, 0.5};
    case Nuisance::offset: break;
  }
  return {Map::linear, spread(data.value)};
}

Unknown unknown_of_assumed(const Assumption& assumed) {
  Unknown unknown = unknown_of(assumed.key);
  if (assumed.median < 0) unknown.coordinate.unit = -1e-3 * unknown.bounds.high;
  unknown.prior = {unknown.coordinate.of(assumed.median), std::log(assumed.factor)};
  return unknown;
}

}  // namespace

double Coordinate::of(double value) const {
  value /= unit;
  return map == Map::linear ? value : map == Map::logarithm ? std::log(value) : std::asinh(value);
}

double Coordinate::value(double x) const {
  return unit * (map == Map::linear ? x : map == Map::logarithm ? std::exp(x) : std::sinh(x));
}

double Coordinate::slope(double x) const {
  return unit * (map == Map::linear ? 1 : map == Map::logarithm ? std::exp(x) : std::cosh(x));
}

double Unknown::value(double x) const {
  return x <= low() ? bounds.low : x >= high() ? bounds.high : coordinate.value(x);
}

Unknown unknown_of(const FreeKey& key, std::optional<std::size_t> set) {
  return {key.start.key,  set, {}, key.bounds, coordinate_within(key.bounds, key.start.value),
          key.start.value};
}

std::vector<Point> starts_for(std::span<const Unknown> unknowns, int count, std::uint64_t seed) {
  Point first;
  std::vector<std::size_t> keys;
  for (const Unknown& unknown : unknowns) {
    if (!unknown.nuisance && !unknown.prior) keys.push_back(first.size());
    first.push_back(unknown.coordinate.of(unknown.start));
  }
  if (keys.empty()) return {first};
  std::mt19937_64 random(seed);
  const std::vector<Point> shares = sobol_points(keys.size(), count, random);
  std::vector all(count, first);
  for (int start = 1; start < count; ++start) {
    for (std::size_t k = 0; const std::size_t n : keys)
      all[start][n] = std::lerp(unknowns[n].low(), unknowns[n].high(), shares[start][k++]);
  }
  return all;
}

Unknowns::Unknowns(const FitProblem& problem) : problem_(problem), nuisances_(problem.data.size()) {
  for (const FreeKey& key : problem.free) list_.push_back(unknown_of(key));
  for (const Assumption& assumed : problem.assumed) list_.push_back(unknown_of_assumed(assumed));
  for (std::size_t n = 0; n < problem.conditions.size(); ++n) {
    for (const FreeKey& key : problem.conditions[n].free)
      list_.emplace_back(unknown_of(key)).condition = n;
  }
  for (const std::size_t set : problem.all_sets()) {
    const DataSet& data = problem.data[set];
    for (const FreeKey& key : data.free) list_.push_back(unknown_of(key, set));
    for (const Nuisance which : all_nuisances) {
      const auto& [start, bounds, same_as] = data[which];
      if (!bounds) continue;
      nuisances_[set][which] = list_.size();
      list_.push_back({std::string(name_of(which)), set, which, *bounds,
                       coordinate_of(data, which, *bounds), start});
    }
  }
}

std::string Unknowns::name(std::size_t n) const {
  const Unknown& unknown = list_[n];
  if (!unknown.condition && !unknown.set) return unknown.name;
  const std::string& owner =
      unknown.set ? problem_.data[*unknown.set].name : problem_.conditions[*unknown.condition].name;
  return fmt::format("{} ({}{})", unknown.name, owner,
                     is_of_one_file(n) ? ": " + problem_.data[*unknown.set].label : "");
}

bool Unknowns::is_of_one_file(std::size_t n) const {
  const Unknown& unknown = list_[n];
  if (!unknown.nuisance) return false;
  const FitProblem::Sets files = problem_.siblings(*unknown.set);
  return find(files.front(), *unknown.nuisance) != find(files.back(), *unknown.nuisance);
}

Specification Unknowns::specification(const Point& x, const Specimen& specimen) const {
  std::vector<Setting> shared;
  std::vector<Setting> of_condition;
  std::vector<Setting> own;
  if (specimen.condition) of_condition = problem_.conditions[*specimen.condition].settings;
  if (specimen.set) own = problem_.data[*specimen.set].settings;
  for (std::size_t n = 0; n < size(); ++n) {
    const Unknown& unknown = list_[n];
    std::vector<Setting>& place = unknown.set ? own : unknown.condition ? of_condition : shared;
    if (unknown.is_key_of(specimen)) place.emplace_back(unknown.name, unknown.value(x[n]));
  }
  Specification all = problem_.base;
  for (const std::vector<Setting>* place : {&shared, &of_condition, &own})
    all.override_with(*place);
  return all;
}

double Unknowns::adjustment(const Point& x, std::size_t set, Nuisance which) const {
  if (which == Nuisance::scale && problem_.data[set].ends_at_one)
    return 1 - adjustment(x, set, Nuisance::offset);
  const std::optional<std::size_t> n = find(set, which);
  return n ? list_[*n].value(x[*n]) : problem_.data[problem_.owner(set, which)][which].value;
}

ByNuisance<double> Unknowns::adjustments(const Point& x, std::size_t set) const {
  ByNuisance<double> values{};
  for (const Nuisance which : all_nuisances) values[which] = adjustment(x, set, which);
  return values;
}

std::optional<std::size_t> Unknowns::find(const Unknown& other) const {
  const auto identity = [](const Unknown& unknown) {
    return std::tie(unknown.name, unknown.set, unknown.condition, unknown.nuisance);
  };
  const auto found = std::ranges::find(list_, identity(other), identity);
  return found == list_.end() ? std::nullopt : std::optional(found - list_.begin());
}

Point Unknowns::carried_over(const Unknowns& others, const Point& x) const {
  Point mine = starts(1, 0).front();
  for (std::size_t n = 0; n < size(); ++n) {
    if (const std::optional<std::size_t> k = others.find(list_[n])) mine[n] = x[*k];
  }
  return mine;
}

Point Unknowns::clamped(Point x) const {
  for (std::size_t n = 0; n < size(); ++n) x[n] = std::clamp(x[n], list_[n].low(), list_[n].high());
  return x;
}

}  // namespace filapol
