#include "studies/target.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/format.h>

#include "model/errors.h"
#include "model/readout.h"
#include "text/digits.h"

namespace filapol {
namespace {

constexpr double decade = std::numbers::ln10;
constexpr double reach = 7 * decade;

struct Adjusted {
  Estimate key;
  int trend{};  ///< as in a TargetReport
};

/// Root finding along a coordinate t that is 0 at the present value and counts e-folds. It steps
/// outward to bracket a root, which TOMS 748 then finds (Alefeld, Potra & Shi, 1995). Failing that,
/// Brent's minimiser (1973) looks for a crossing in each peak and dip.
class Search {
 public:
  Search(const Specification& specification, const Target& target, const Evaluator& evaluate)
      : specification_(specification), target_(target), evaluate_(evaluate) {
    const auto [low, high] = target.within;
    const double own = value_of_key(specification.resolve(), target.adjusted);
    const double present = std::clamp(own, low, high);
    scale_ = std::isnormal(present) ? std::abs(present)
             : std::isinf(high)     ? 1
                                    : std::max(-low, high);
    // A key of either sign passes through zero, on a scale well below its size.
    if (specification.network().key(target.adjusted).range == Range::any_sign)
      offset_ = std::asinh(present / (scale_ / 100));
    ends_ = {coordinate_of(low), coordinate_of(high)};
  }

  Adjusted run() {
    probe(0);
    std::optional<Adjusted> found = walk_outward();
    if (residuals_.empty()) {
      static_cast<void>(observe(key_at(0)));  // which may have a better reason
      throw Unsolvable(
          fmt::format("{} has no finite value for this case, so it cannot be a target.",
                      specification_.network().info(target_.observable).name));
    }
    // Peaks and dips lie between the probes. Even one that leads away may flank one that does not.
    for (const Extreme& extreme : find_extremes()) {
      if (found) break;
      refine(extreme);
      found = solve_brackets();
    }
    const auto [value, error] = found ? found->key : Estimate{};
    if (std::abs(value) <= 2 * error && zero_meets_target()) return {{0, error + std::abs(value)}};
    if (!found) give_up();
    return *found;
  }

 private:
  /// Three neighbouring probes. `sign` is 1 if the middle one is the lowest, and −1 if the highest.
  struct Extreme {
    double from, middle, to;
    int sign;
  };

  [[nodiscard]] double key_at(double t) const {
    return offset_ ? scale_ / 100 * std::sinh(*offset_ + t) : scale_ * std::exp(t);
  }

  [[nodiscard]] double coordinate_of(double key) const {
    return offset_ ? std::asinh(key / (scale_ / 100)) - *offset_
                   : std::log(std::max(key, 0.0) / scale_);
  }

  [[nodiscard]] Result observe(double key) const {
    const std::array change{Setting{target_.adjusted, key, "--adjust"}};
    const Cell cell = specification_.with(change).resolve();
    Result result = evaluate_(cell);
    result.observables = with_cell_totals(cell, result.observables);
    return result;
  }

  /// No step in t lands on zero, where a drive is off.
  [[nodiscard]] bool zero_meets_target() const {
    if (target_.within.low > 0 || target_.within.high < 0) return false;
    Estimates found;
    if (why_unsolvable([&] { found = observe(0).observables; })) return false;
    const auto entry = found.find(target_.observable);
    return entry != found.end() &&
           std::abs(entry->second.value - target_.value) <= entry->second.error;
  }

  /// The observable less its target. Throws Unsolvable where there is none.
  double residual(double t) {
    if (residuals_.contains(t)) return residuals_.at(t).value;
    gaps_.insert(t);
    const Result result = observe(key_at(t));
    const auto found = result.observables.find(target_.observable);
    if (found == result.observables.end() || !std::isfinite(found->second.value))
      throw Unsolvable(
          fmt::format("{} is not finite", specification_.network().info(target_.observable).name));
    gaps_.erase(t);
    tolerance_ = result.accuracy ? result.accuracy->tolerance : 0;
    last_was_accurate_ = !result.accuracy || result.accuracy->missed.empty();
    return (residuals_[t] = {found->second.value - target_.value, found->second.error}).value;
  }

  /// Whether the case can be solved there, and has a value to compare.
  bool probe(double t) {
    return failed_.attempt([&] { residual(t); }) && last_was_accurate_;
  }

  std::optional<Adjusted> walk_outward() {
    std::array open{true, true};
    const double limit = reach + (offset_ ? decade * 2 + std::abs(*offset_) : 0);
    for (int step = 1; step * decade / 2 < limit + 1e-9; ++step) {
      for (const int side : {0, 1}) {
        const double t = (side == 0 ? step : -step) * decade / 2;
        open.at(side) = open.at(side) && probe(std::clamp(t, ends_.low, ends_.high));
      }
      if (const auto found = solve_brackets()) return found;
    }
    return std::nullopt;
  }

  /// Neighbours that lie to either side of the target, with no known gap between.
  [[nodiscard]] std::vector<Bounds> find_brackets() const {
    std::vector<Bounds> brackets;
    for (auto a = residuals_.begin(); a != residuals_.end() && std::next(a) != residuals_.end();
         ++a) {
      const auto b = std::next(a);
      if (a->second.value * b->second.value <= 0 && a->second.value != b->second.value &&
          gaps_.lower_bound(a->first) == gaps_.upper_bound(b->first))
        brackets.push_back({a->first, b->first});
    }
    return brackets;
  }

  /// The nearest root in any bracket. One that holds a jump or a pole instead leaves a gap.
  std::optional<Adjusted> solve_brackets() {
    constexpr std::size_t most_gaps = 20;
    std::vector<Adjusted> roots;
    for (auto brackets = find_brackets(); !brackets.empty() && roots.empty();
         brackets = find_brackets()) {
      for (const Bounds& bracket : brackets) {
        if (gaps_.size() >= most_gaps) return nearest_of(roots);
        const bool is_solved = failed_.attempt([&] {
          if (const auto found = solve_between(bracket.low, bracket.high)) roots.push_back(*found);
        });
        if (!is_solved) gaps_.insert(bracket.low);
      }
    }
    return nearest_of(roots);
  }

  [[nodiscard]] std::optional<Adjusted> nearest_of(const std::vector<Adjusted>& roots) const {
    if (roots.empty()) return std::nullopt;
    return std::ranges::min(
        roots, {}, [&](const Adjusted& root) { return std::abs(coordinate_of(root.key.value)); });
  }

  std::optional<Adjusted> solve_between(double from, double to) {
    const auto size_at = [&](double t) { return std::abs(residual(t) + target_.value); };
    const double size = std::max(std::abs(target_.value), std::min(size_at(from), size_at(to)));
    boost::uintmax_t iterations = 100;
    const auto [lower, upper] = boost::math::tools::toms748_solve(
        [&](double t) { return residual(t); }, from, to, residual(from), residual(to),
        [](double a, double b) { return b - a < 1e-11; }, iterations);
    const double root = std::abs(residual(lower)) < std::abs(residual(upper)) ? lower : upper;
    const double noise = residuals_.at(lower).error + residuals_.at(upper).error;
    const bool exact = target_.value == 0 && residual(root) == 0;
    if (!exact && (std::abs(residual(root)) > 2 * noise + 1e-8 * size ||
                   noise > std::max(0.1, 10 * tolerance_) * size)) {
      gaps_.insert(root);
      return std::nullopt;
    }
    const double nudge = std::min(1e-2, (to - from) / 2);
    const double aside = root + (root - from > to - root ? -nudge : nudge);
    const double slope = (residual(aside) - residual(root)) / (key_at(aside) - key_at(root));
    const double error = (residuals_.at(root).error + std::abs(residual(root))) / std::abs(slope);
    return Adjusted{{key_at(root), error}, int(slope > 0) - int(slope < 0)};
  }

  /// Those that stand out from the errors, nearest to the present value first.
  [[nodiscard]] std::vector<Extreme> find_extremes() const {
    std::vector<Extreme> extremes;
    const std::vector<std::pair<double, Estimate>> probes(residuals_.begin(), residuals_.end());
    for (std::size_t n = 1; n + 1 < probes.size(); ++n) {
      const auto [value, error] = probes[n].second;
      const double before = probes[n - 1].second.value - value;
      const double after = probes[n + 1].second.value - value;
      if (before * after > 0 && std::max(std::abs(before), std::abs(after)) > 2 * error)
        extremes.push_back(
            {probes[n - 1].first, probes[n].first, probes[n + 1].first, before > 0 ? 1 : -1});
    }
    std::ranges::sort(extremes, {}, [](const Extreme& e) { return std::abs(e.middle); });
    constexpr std::size_t most_extremes = 8;
    extremes.resize(std::min(extremes.size(), most_extremes));
    return extremes;
  }

  void refine(const Extreme& extreme) {
    constexpr int binary_digits = 14;
    const auto height = [&](double t) {
      probe(t);
      return extreme.sign * residual(residuals_.contains(t) ? t : extreme.from);
    };
    boost::math::tools::brent_find_minima(height, extreme.from, extreme.to, binary_digits);
  }

  [[noreturn]] void give_up() const {
    const auto [low, high] =
        std::ranges::minmax_element(residuals_, {}, [](const auto& e) { return e.second.value; });
    const std::string_view name = specification_.network().info(target_.observable).name;
    const std::string span = fmt::format(
        "{} = {} is out of reach. With {} from {:.3g} to {:.3g}", name, target_.value,
        target_.adjusted, key_at(residuals_.begin()->first), key_at(residuals_.rbegin()->first));
    for (auto a = residuals_.begin(); std::next(a) != residuals_.end(); ++a) {
      if (a->second.value * std::next(a)->second.value >= 0) continue;
      throw Unsolvable(fmt::format(
          "{}, {} passes that value only near {} = {:.6g}, where it jumps or cannot be resolved. "
          "Aim for another value, or adjust another parameter.",
          span, name, target_.adjusted, key_at(a->first)));
    }
    const auto value_at = [&](double t) {
      return observe(key_at(t)).observables.at(target_.observable).value;
    };
    throw Unsolvable(fmt::format(
        "{0}, {1} ranges from {3:.6g} (at {2} = {4:.3g}) to {5:.6g} (at {2} = {6:.3g}). Aim within "
        "that range, or adjust another parameter.{7}",
        span, name, target_.adjusted, value_at(low->first), key_at(low->first),
        value_at(high->first), key_at(high->first),
        failed_.count > 0
            ? " The search ended at a cell that cannot be solved: " + failed_.first_reason
            : ""));
  }

  const Specification& specification_;
  const Target& target_;
  const Evaluator& evaluate_;
  double scale_;
  std::optional<double> offset_;
  Bounds ends_;                           ///< of t
  std::map<double, Estimate> residuals_;  ///< the observable less its target, by t
  std::set<double> gaps_;                 ///< where it has no value, or jumps
  FailedPoints failed_;
  double tolerance_ = 0;
  bool last_was_accurate_ = true;
};

}  // namespace

TargetSettings settings_of(const std::optional<Target>& target) {
  if (!target) return {};
  TargetSettings settings{target->stated, target->adjusted};
  if (const auto [low, high] = target->within; std::isfinite(low))
    settings.adjust_within = {low, high};
  return settings;
}

Specification ready_to_adjust(const Specification& specification, const Target& target) {
  if (target.adjusted.empty())
    throw InputError("--target requires --adjust. Name the key to change, as in --adjust u_BF.");
  if (target.stated.empty())
    throw InputError("--adjust requires --target. Give one, as in --target polarization=12.");
  const bool lacks_copies = specification.network().key(target.adjusted).parameter == "copies" &&
                            !specification.sets("copies");
  return lacks_copies ? specification.with(std::array{Setting{"copies", 1e4}}) : specification;
}

TargetReport find_target(const Specification& specification, const Target& target,
                         const Evaluator& evaluate) {
  const auto [key, trend] = Search(specification, target, evaluate).run();
  return {
      std::string(specification.network().info(target.observable).name),
      target.value,
      {key, target.adjusted, unit_symbols(specification.network().key(target.adjusted).kind.unit)},
      trend};
}

}  // namespace filapol
