#include "fitting/findings.h"

#include <numeric>

#include <Eigen/QR>

namespace filapol {
namespace {

using Terms = std::vector<std::pair<std::size_t, int>>;

Verdict verdict_of(const Finding& finding) {
  const bool below = finding.ends[0].limit == Limit::data;
  const bool above = finding.ends[1].limit == Limit::data;
  if (below != above) return below ? Verdict::bounded_below : Verdict::bounded_above;
  const bool is_prediction = finding.quantity.prediction.has_value();
  const auto [low, high] = finding.interval;
  const double factor = low * high > 0 ? std::max(high / low, low / high) : NAN;
  const bool is_wide =
      is_prediction && finding.is_mostly_assumed()
          ? !(factor <= widest_if_assumed)
          : (is_prediction || finding.quantity.coordinate.map == Coordinate::Map::logarithm) &&
                factor > widest_determined;
  return below && !is_wide && !finding.keeps_its_prior() ? Verdict::determined
                                                         : Verdict::not_determined;
}

/// All products of two to four keys with powers up to ±2, the simplest first. Inverses and squares
/// of other products are left out.
std::vector<Terms> products_of(std::span<const std::size_t> keys) {
  std::vector<Terms> all{{}};
  for (const std::size_t key : keys) {
    for (std::size_t n = 0, count = all.size(); n < count; ++n) {
      for (const int power : {1, -1, 2, -2}) {
        if (all[n].size() == 4 || (all[n].empty() && power < 0)) continue;
        all.push_back(all[n]);
        all.back().emplace_back(key, power);
      }
    }
  }
  std::erase_if(all, [](const Terms& terms) {
    return terms.size() < 2 ||
           std::ranges::all_of(terms, [](const auto& term) { return term.second % 2 == 0; });
  });
  std::ranges::stable_sort(all, {}, [](const Terms& terms) {
    int powers = 0;
    for (const auto& [key, power] : terms) powers += std::abs(power);
    return std::pair{terms.size(), powers};
  });
  return all;
}

}  // namespace

bool Finding::is_mostly_assumed() const {
  return std::reduce(first_order.assumed_shares.begin(), first_order.assumed_shares.end()) > 0.5;
}

bool Finding::keeps_its_prior() const {
  const std::optional<std::size_t> n = quantity.unknown();
  return n && *n < first_order.assumed_shares.size() && first_order.assumed_shares[*n] > 0.5;
}

Finding finding_of(const Unknowns& unknowns, const Quantity& quantity, const TrialResult& best,
                   const ProfileWalk& down, const ProfileWalk& up) {
  const auto value_of = [&, n = quantity.unknown()](double x) {
    if (!n) return quantity.coordinate.value(x);
    const Unknown& unknown = unknowns[*n];
    return unknown.value(x < unknown.low() + 1e-9    ? -INFINITY
                         : x > unknown.high() - 1e-9 ? INFINITY
                                                     : x);
  };
  const double x = quantity.at(best.x, best.predictions);
  Finding finding{quantity,
                  value_of(x),
                  up.first_order().error * quantity.coordinate.slope(x),
                  {value_of(down.end().position), value_of(up.end().position)},
                  {down.end(), up.end()}};
  finding.first_order = up.first_order();
  finding.verdict = verdict_of(finding);
  std::vector<std::pair<double, double>> points = down.points();
  std::ranges::reverse(points);
  points.pop_back();
  std::ranges::copy(up.points(), std::back_inserter(points));
  for (const auto& [position, rise] : points) {
    finding.profile_values.push_back(value_of(position));
    finding.profile_rises.push_back(rise);
  }
  return finding;
}

Finding finding_to_first_order(const Unknowns& unknowns, std::size_t n, const TrialResult& best,
                               const Covariance& covariance) {
  const Quantity quantity{{{n, 1}}, {}, unknowns[n].coordinate};
  return {.quantity = quantity,
          .value = unknowns[n].value(best.x[n]),
          .error = covariance.along(quantity, best).error * quantity.coordinate.slope(best.x[n]),
          .verdict = Verdict::not_determined};
}

std::vector<Quantity> likely_combinations(const Unknowns& unknowns,
                                          std::span<const Finding> singles, const TrialResult& best,
                                          const Covariance& covariance,
                                          std::span<const ProfilePoint> allowed) {
  constexpr std::size_t most_keys = 16;
  const Coordinate logarithm{Coordinate::Map::logarithm};
  std::vector<std::size_t> keys;
  for (std::size_t n = 0; n < unknowns.size() && keys.size() < most_keys; ++n) {
    if (!unknowns[n].nuisance && unknowns[n].coordinate.map == logarithm.map &&
        singles[n].verdict != Verdict::determined)
      keys.push_back(n);
  }
  const auto spread_of = [&](const Quantity& quantity) {
    const auto at = [&](const ProfilePoint& point) { return quantity.at(point.result.x, {}); };
    const auto [least, most] = std::ranges::minmax_element(allowed, {}, at);
    return at(*most) - at(*least);
  };
  std::vector<Quantity> found;
  Eigen::MatrixXd powers(unknowns.size(), 0);  // a column for each product found, and the next
  for (const Terms& terms : products_of(keys)) {
    const Quantity product{terms, {}, logarithm};
    if (found.size() + 1 >= keys.size() || covariance.along(product, best).error > 1) continue;
    powers.conservativeResize(Eigen::NoChange, std::ssize(found) + 1);
    auto direction = powers.col(std::ssize(found)).setZero();
    double widest = std::log(widest_determined);
    for (const auto& [n, power] : terms) {
      direction[Eigen::Index(n)] = power;
      widest = std::min(widest, spread_of({{{n, power}}}) / 2);
    }
    if (!(spread_of(product) < widest)) continue;
    Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(powers);
    if (factors.setThreshold(1e-9).rank() == powers.cols()) found.push_back(product);
  }
  return found;
}

}  // namespace filapol
