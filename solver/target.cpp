#include "solver/target.h"

#include <array>
#include <cmath>
#include <map>
#include <optional>

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/format.h>

#include "model/errors.h"
#include "model/groups.h"

namespace filapol {
namespace {

constexpr double decade = std::numbers::ln10;
constexpr double reach = 7 * decade;

/// The search runs along a coordinate t that is 0 at the present value and counts e-folds.
class Search {
 public:
  Search(const Specification& specification, const Target& target, const Evaluator& evaluate)
      : specification_(specification), target_(target), evaluate_(evaluate) {
    const double present = value_of_key(specification.resolve(), target.adjusted);
    scale_ = std::isnormal(present) ? std::abs(present) : 1;
    // A key of either sign passes through zero, on a scale well below its size.
    if (key_named(target.adjusted).range == Range::any_sign)
      offset_ = std::asinh(present / (scale_ / 100));
  }

  Estimate run() {
    walk_outward();
    if (misses_.empty()) {
      throw std::runtime_error(
          fmt::format("{} has no finite value for this case, so it cannot be a target.",
                      info(target_.observable).name));
    }
    if (!find_bracket()) refine_extreme(misses_.begin()->second > 0 ? 1 : -1);
    const auto bracket = find_bracket();
    if (!bracket) give_up();

    boost::uintmax_t iterations = 60;
    const auto [from, to] = *bracket;
    const auto [lower, upper] = boost::math::tools::toms748_solve(
        [&](double t) { return miss(t); }, from, to, misses_.at(from), misses_.at(to),
        [](double a, double b) { return b - a < 1e-11; }, iterations);
    const double root = std::abs(miss(lower)) < std::abs(miss(upper)) ? lower : upper;

    constexpr double nudge = 1e-2;
    const double aside = root + (root - from > to - root ? -nudge : nudge);
    const double slope = (miss(aside) - miss(root)) / (key_at(aside) - key_at(root));
    const double error =
        observe(root).observables.at(target_.observable).error + std::abs(miss(root));
    return {key_at(root), error / std::abs(slope)};
  }

 private:
  [[nodiscard]] double key_at(double t) const {
    return offset_ ? scale_ / 100 * std::sinh(*offset_ + t) : scale_ * std::exp(t);
  }

  [[nodiscard]] Result observe(double t) const {
    const std::array change{Setting{target_.adjusted, key_at(t), "--adjust"}};
    return evaluate_(specification_.with(change).resolve());
  }

  double miss(double t) {
    if (!misses_.contains(t))
      misses_[t] = observe(t).observables.at(target_.observable).value - target_.value;
    return misses_.at(t);
  }

  /// Whether the case can be solved there, and has a value to compare.
  bool probe(double t) {
    try {
      const Result result = observe(t);
      const auto found = result.observables.find(target_.observable);
      if (found == result.observables.end() || !std::isfinite(found->second.value)) return false;
      misses_[t] = found->second.value - target_.value;
      return !result.accuracy || result.accuracy->missed.empty() || t == 0;
    } catch (const std::runtime_error&) {
      return false;
    }
  }

  void walk_outward() {
    probe(0);
    std::array open{true, true};
    const double limit = reach + (offset_ ? decade * 2 + std::abs(*offset_) : 0);
    for (int step = 1; step * decade / 2 < limit + 1e-9 && !find_bracket(); ++step) {
      for (const int side : {0, 1})
        open.at(side) = open.at(side) && probe((side == 0 ? step : -step) * decade / 2);
    }
  }

  [[nodiscard]] std::optional<std::pair<double, double>> find_bracket() const {
    std::optional<std::pair<double, double>> nearest;
    for (auto a = misses_.begin(); a != misses_.end() && std::next(a) != misses_.end(); ++a) {
      const auto b = std::next(a);
      if (a->second * b->second > 0 || a->second == b->second) continue;
      if (!nearest || std::abs(a->first + b->first) < std::abs(nearest->first + nearest->second)) {
        nearest = {a->first, b->first};
      }
    }
    return nearest;
  }

  /// A peak may lie between two probes. `sign` is 1 for a minimum and −1 for a maximum.
  void refine_extreme(int sign) {
    const auto best =
        std::ranges::min_element(misses_, {}, [&](const auto& e) { return sign * e.second; });
    if (best == misses_.begin() || std::next(best) == misses_.end()) return;
    constexpr int binary_digits = 14;
    boost::math::tools::brent_find_minima([&](double t) { return sign * miss(t); },
                                          std::prev(best)->first, std::next(best)->first,
                                          binary_digits);
  }

  [[noreturn]] void give_up() {
    refine_extreme(misses_.begin()->second > 0 ? -1 : 1);
    const auto [low, high] =
        std::ranges::minmax_element(misses_, {}, [](const auto& e) { return e.second; });
    const auto value_at = [&](double t) {
      return observe(t).observables.at(target_.observable).value;
    };
    throw std::runtime_error(fmt::format(
        "{0} = {1} is out of reach. With {2} from {3:.3g} to {4:.3g}, {0} ranges from {5:.6g} (at "
        "{2} = {6:.3g}) "
        "to {7:.6g} (at {2} = {8:.3g}). Aim within that range, or adjust another parameter.",
        info(target_.observable).name, target_.value, target_.adjusted,
        key_at(misses_.begin()->first), key_at(misses_.rbegin()->first), value_at(low->first),
        key_at(low->first), value_at(high->first), key_at(high->first)));
  }

  const Specification& specification_;
  const Target& target_;
  const Evaluator& evaluate_;
  double scale_;
  std::optional<double> offset_;
  std::map<double, double> misses_;  ///< the observable less its target, by t
};

}  // namespace

Estimate find_target(const Specification& specification, const Target& target,
                     const Evaluator& evaluate) {
  return Search(specification, target, evaluate).run();
}

}  // namespace filapol
