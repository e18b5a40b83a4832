#include "fitting/unknowns.h"

#include <algorithm>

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
    case Nuisance::mobile_fraction: return {Map::linear, 0.5};
    case Nuisance::offset: break;
  }
  return {Map::linear, spread(data.value)};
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
    if (!unknown.nuisance) keys.push_back(first.size());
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

Unknowns::Unknowns(const FitProblem& problem) : problem_(problem) {
  const auto add_keys = [&](const std::vector<FreeKey>& keys, std::optional<std::size_t> set) {
    for (const FreeKey& key : keys) list_.push_back(unknown_of(key, set));
  };
  add_keys(problem.free, {});
  for (std::size_t set = 0; set < problem.data.size(); ++set) {
    const DataSet& data = problem.data[set];
    add_keys(data.free, set);
    for (std::size_t n = 0; n < nuisance_names.size(); ++n) {
      if (const auto& [start, bounds] = data.adjustments.at(n); bounds) {
        list_.push_back({std::string(nuisance_names.at(n)), set, Nuisance(n), *bounds,
                         coordinate_of(data, Nuisance(n), *bounds), start});
      }
    }
  }
}

std::optional<std::size_t> Unknowns::find(std::size_t set, Nuisance which) const {
  for (std::size_t n = 0; n < size(); ++n) {
    if (list_[n].set == set && list_[n].nuisance == which) return n;
  }
  return std::nullopt;
}

Cell Unknowns::cell(const Point& x, std::size_t set) const {
  std::vector<Setting> shared;
  std::vector<Setting> own = problem_.data[set].settings;
  for (std::size_t n = 0; n < size(); ++n) {
    const Unknown& unknown = list_[n];
    if (!unknown.nuisance && (!unknown.set || unknown.set == set))
      (unknown.set ? own : shared).emplace_back(unknown.name, unknown.value(x[n]));
  }
  return problem_.base.with(shared).with(own).resolve();
}

double Unknowns::adjustment(const Point& x, std::size_t set, Nuisance which) const {
  if (which == Nuisance::scale && problem_.data[set].ends_at_one)
    return 1 - adjustment(x, set, Nuisance::offset);
  const std::optional<std::size_t> n = find(set, which);
  return n ? list_[*n].value(x[*n]) : problem_.data[set][which].value;
}

Point Unknowns::carried_over(const Unknowns& others, const Point& x) const {
  Point mine = starts(1, 0).front();
  for (std::size_t n = 0; n < size(); ++n) {
    for (std::size_t k = 0; k < others.size(); ++k) {
      if (others[k].name == list_[n].name && others[k].set == list_[n].set) mine[n] = x[k];
    }
  }
  return mine;
}

Point Unknowns::clamped(Point x) const {
  for (std::size_t n = 0; n < size(); ++n) x[n] = std::clamp(x[n], list_[n].low(), list_[n].high());
  return x;
}

}  // namespace filapol
