#include "fitting/optimum.h"

#include <fmt/format.h>

#include "fitting/smooth_ladder.h"
#include "model/readout.h"
#include "solver/steady/error_control.h"
#include "solver/steady/sensitivity.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int most_restarts = 6;
/// A coordinate within this of its bound is on it.
constexpr double touching = 1e-6;

Point point_of(const VectorXd& x) { return {x.begin(), x.end()}; }

/// A coordinate that is logarithmic near a limit's value. For a limit of 0, its unit is `size`.
Coordinate coordinate_about(double limit, double size) {
  return {Coordinate::Map::asinh, limit != 0 ? std::abs(limit) / 100 : size};
}

Values own_observables(const Level& level) { return level.observables; }

Estimates extrapolate(const Ladder& ladder, const std::function<Values(const Level&)>& values_on) {
  std::map<Observable, std::vector<double>> series;
  for (const Level& level : ladder.levels()) {
    for (const auto& [id, value] : values_on(level)) series[id].push_back(value);
  }
  const Extrapolation to_zero = extrapolation_over(ladder.levels());
  Estimates best;
  for (const auto& [id, values] : series) best[id] = to_zero(values);
  return best;
}

}  // namespace

bool Candidate::beats(const Candidate& other, double margin) const {
  if (violation > 0 || other.violation > 0) return violation < (1 - margin) * other.violation;
  return cost < other.cost - margin * std::abs(other.cost);
}

/// The problem as one run of the optimiser sees it: on meshes and in units that suit its start.
class OptimumSearch::ScaledProblem {
 public:
  /// Each limit is tightened by its margin, and the optimiser may overstep it by half of that.
  ScaledProblem(const OptimumSearch& search, const Point& start, int levels,
                std::span<const double> margins, double least_slack, FailedPoints& failed)
      : search_(search),
        failed_(failed),
        model_(levels),
        x_(VectorXd::Map(start.data(), std::ssize(start))) {
    const TradeOff& problem = search.problem_;
    const Jet& first = cached_ = search.observe(point_of(cached_at_ = x_), model_);
    const auto size_of = [&](int row) {
      const double size =
          std::max(std::abs(first.values[row]), first.jacobian.row(row).cwiseAbs().maxCoeff());
      return std::isnormal(size) ? size : 1;
    };
    rows_.push_back({{Coordinate::Map::asinh, size_of(0) / 100}, sign_of(problem.aim)});
    program_.slack.resize(std::ssize(margins));
    for (int n = 0; const auto& [observable, aim, value] : problem.limits) {
      const Coordinate map = coordinate_about(value, size_of(n + 1));
      const double origin = map.of(value - sign_of(aim) * margins[n]);
      rows_.push_back({map, sign_of(aim), origin});
      program_.slack[n++] = std::max(least_slack, std::abs(origin - map.of(value)) / 2);
    }
    program_.lower = program_.upper = x_;
    for (int n = 0; const Unknown& unknown : search.unknowns_) {
      program_.lower[n] = unknown.low();
      program_.upper[n++] = unknown.high();
    }
    program_.functions = [this](const VectorXd& x) { return scaled(x); };
  }
  ScaledProblem(const ScaledProblem&) = delete;
  ScaledProblem& operator=(const ScaledProblem&) = delete;

  [[nodiscard]] Candidate here() {
    const VectorXd excess = scaled(x_).values.tail(program_.slack.size());
    const bool kept = (excess.array() <= program_.slack.array()).all();
    return {point_of(x_), rows_[0].sign * raw(x_).values[0], kept ? 0 : excess.cwiseMax(0).norm()};
  }

  Candidate descend(double tolerance) {
    if (here().violation > 0) approach_limits();
    if (here().violation == 0) x_ = minimise(program_, x_, tolerance);
    return here();
  }

  /// It has converged if the gradient of the Lagrangian has vanished in the free variables.
  [[nodiscard]] Optimum assess() {
    const Jet at = scaled(x_);
    std::vector<int> active;
    std::vector<int> free;
    for (int n = 0; n < program_.slack.size(); ++n) {
      if (at.values[n + 1] > -std::max(1e-4, 4 * program_.slack[n])) active.push_back(n);
    }
    for (int n = 0; n < x_.size(); ++n) {
      if (std::min(x_[n] - program_.lower[n], program_.upper[n] - x_[n]) > touching)
        free.push_back(n);
    }
    const VectorXd multipliers = lagrange_multipliers(at, active, free);
    const VectorXd lagrangian_gradient =
        at.jacobian.row(0) +
        multipliers.transpose().lazyProduct(at.jacobian.bottomRows(multipliers.size()));

    // This factor converts a slope in a coordinate to a slope in the logarithm.
    const auto stretch = [](const Coordinate& map, double value) {
      return value / map.slope(map.of(value));
    };
    const double of_objective = rows_[0].sign * stretch(rows_[0].map, raw(x_).values[0]);
    Optimum found{point_of(x_), lagrangian_gradient(free).norm() < 0.05};
    for (int n = 0; const Setting& key : search_.settings(point_of(x_))) {
      const double gain =
          lagrangian_gradient[n] * stretch(search_.unknowns_[n].coordinate, key.value);
      found.gains.push_back(std::ranges::count(free, n++) > 0 ? NAN : gain / of_objective + 0.0);
    }
    for (int n = 0; const Constraint& limit : search_.problem_.limits) {
      const double gain =
          -sign_of(limit.aim) * multipliers[n] * stretch(rows_[n + 1].map, limit.value);
      found.gains.push_back(multipliers[n++] > 0 ? gain / of_objective + 0.0 : NAN);
    }
    return found;
  }

 private:
  /// The optimiser sees sign × (coordinate − origin) of an observable.
  struct Row {
    Coordinate map;
    double sign{};
    double origin{};
  };

  /// The unscaled observables, cached. They are NaN for a cell that cannot be solved.
  const Jet& raw(const VectorXd& x) {
    if (x == cached_at_) return cached_;
    if (!failed_.attempt([&] { cached_ = search_.observe(point_of(cached_at_ = x), model_); })) {
      cached_.values.fill(NAN);
      cached_.jacobian.fill(NAN);
    }
    return cached_;
  }

  Jet scaled(const VectorXd& x) {
    Jet jet = raw(x);
    for (int n = 0; const auto& [map, sign, origin] : rows_) {
      const double coordinate = map.of(jet.values[n]);
      jet.jacobian.row(n) *= sign / map.slope(coordinate);
      jet.values[n++] = sign * (coordinate - origin);
    }
    return jet;
  }

  /// The pseudo-Huber loss is linear far from the limits, which keeps the steps moderate.
  void approach_limits() {
    const auto loss = [this](const VectorXd& x) {
      const Jet jet = scaled(x);
      if (!jet.is_finite()) return Jet{jet.values.head(1) * NAN, jet.jacobian.topRows(1)};
      Jet sum{VectorXd::Zero(1), MatrixXd::Zero(1, x.size())};
      for (int n = 1; n < jet.values.size(); ++n) {
        const double excess = std::max(0.0, jet.values[n] + program_.slack[n - 1]);
        const double root = std::hypot(1, excess);
        sum.values[0] += excess * excess / (1 + root);
        sum.jacobian += excess / root * jet.jacobian.row(n);
      }
      return sum;
    };
    x_ = minimise({loss, program_.lower, program_.upper}, x_, 1e-9 * loss(x_).values[0]);
  }

  const OptimumSearch& search_;
  FailedPoints& failed_;
  SmoothLadder model_;
  std::vector<Row> rows_;
  NonlinearProgram program_;
  VectorXd x_, cached_at_;
  Jet cached_;
};

OptimumSearch::OptimumSearch(TradeOff problem)
    : problem_(std::move(problem)), observables_{problem_.objective} {
  for (const FreeKey& key : problem_.free) unknowns_.push_back(unknown_of(key));
  for (const Constraint& limit : problem_.limits) observables_.push_back(limit.observable);
}

std::vector<Setting> OptimumSearch::settings(const Point& x) const {
  std::vector<Setting> all;
  for (std::size_t n = 0; const Unknown& unknown : unknowns_) {
    const double at = x[n++];
    const double nearest =
        at - unknown.low() < unknown.high() - at ? unknown.low() : unknown.high();
    all.emplace_back(unknown.name,
                     unknown.value(std::abs(at - nearest) <= touching ? nearest : at));
  }
  return all;
}

Cell OptimumSearch::cell_at(const Point& x) const {
  return problem_.base.with(settings(x)).resolve();
}

VectorXd OptimumSearch::pick_observables(const Cell& cell, const Estimates& estimates) const {
  const Estimates all = with_cell_totals(cell, estimates);
  VectorXd values(observables_.size());
  std::ranges::transform(observables_, values.begin(),
                         [&](Observable id) { return all.contains(id) ? all.at(id).value : NAN; });
  return values;
}

Jet OptimumSearch::observe(const Point& x, SmoothLadder& model) const {
  constexpr double nudge = 1e-5;
  Jet jet{VectorXd::Constant(std::ssize(observables_), NAN),
          MatrixXd::Constant(std::ssize(observables_), std::ssize(x), NAN)};
  const Cell cell = cell_at(x);
  std::vector<Cell> neighbours;  // below and above, for each key
  std::vector<double> places;
  for (std::size_t n = 0; n < 2 * x.size(); ++n) {
    const Unknown& unknown = unknowns_[n / 2];
    Point aside = x;
    aside[n / 2] = places.emplace_back(
        std::clamp(x[n / 2] + (n % 2 == 0 ? -nudge : nudge), unknown.low(), unknown.high()));
    neighbours.push_back(cell_at(aside));
  }
  const Ladder ladder = model(cell, {.neighbours = neighbours});
  jet.values = pick_observables(cell, extrapolate(ladder, own_observables));
  // Tangents do not know every observable, and cannot leave a zero rate.
  const auto at_neighbour = [&](std::size_t n) -> VectorXd {
    const Cell& q = neighbours[n];
    VectorXd found = pick_observables(
        q, extrapolate(ladder, [&](const Level& level) { return level.nearby[n]; }));
    if (is_nearby(cell, q) && found.allFinite()) return found;
    return pick_observables(q, extrapolate(model(q), own_observables));
  };
  for (std::size_t n = 0; n < neighbours.size() && jet.values.allFinite(); n += 2)
    jet.jacobian.col(int(n / 2)) =
        (at_neighbour(n + 1) - at_neighbour(n)) / (places[n + 1] - places[n]);
  for (int row = 0; row < jet.values.size(); ++row) {
    const Observable id = observables_[row];
    if (!std::isfinite(jet.values[row])) {
      const std::string_view why = note_on_not_finite(cell, id);
      throw Unsolvable(
          fmt::format("{} is not finite{}{}.", cell.info(id).name, why.empty() ? "" : ": ", why));
    }
  }
  if (!jet.is_finite()) throw Unsolvable("an observable has no finite derivative.");
  return jet;
}

std::vector<double> OptimumSearch::screen(const Point& x) const {
  const Cell cell = cell_at(x);
  return point_of(pick_observables(
      cell, extrapolate(SmoothLadder(fewest_smooth_levels)(cell), own_observables)));
}

Candidate OptimumSearch::rate(Point x, std::span<const double> values) const {
  if (values.empty() || !VectorXd::Map(values.data(), std::ssize(values)).allFinite()) return {x};
  double violation = 0;
  for (std::size_t n = 1; const auto& [observable, aim, value] : problem_.limits) {
    const Coordinate map = coordinate_about(value, 1);
    const double excess = sign_of(aim) * (map.of(values[n++]) - map.of(value));
    violation = std::hypot(violation, std::max(0.0, excess));
  }
  return {std::move(x), sign_of(problem_.aim) * values[0], violation};
}

Candidate OptimumSearch::explore(const Point& start, FailedPoints& failed) const {
  const std::vector<double> no_margins(problem_.limits.size());
  Candidate best{start};
  // A run stalls when its estimate of the Hessian goes bad, so it is restarted with a fresh one.
  for (int run = 0; run < most_restarts; ++run) {
    ScaledProblem scaled(*this, best.x, fewest_smooth_levels, no_margins, 1e-5, failed);
    const Candidate before = scaled.here();
    best = scaled.descend(1e-7);
    if (!best.beats(before, 1e-3)) break;
  }
  return best;
}

Optimum OptimumSearch::refine(Point x, std::optional<double> tolerance,
                              FailedPoints& failed) const {
  Optimum found{std::move(x)};
  for (int run = 0; run < most_restarts; ++run) {
    const Cell cell = cell_at(found.x);
    const double accuracy = tolerance.value_or(default_tolerance(cell));
    const SteadyState steady(cell, accuracy, Communicator::self());
    const Estimates solved = with_cell_totals(cell, steady.observables().observables);
    std::vector<double> margins;
    bool kept = true;
    for (const Constraint& limit : problem_.limits) {
      const auto [value, error] = solved.at(limit.observable);
      const double margin = 3 * error + accuracy * std::abs(limit.value);
      const auto leaves_no_room = [&](const Constraint& other) {
        return other.observable == limit.observable && other.aim != limit.aim &&
               std::abs(other.value - limit.value) < 2 * margin;
      };
      margins.push_back(std::ranges::any_of(problem_.limits, leaves_no_room) ? 0 : margin);
      kept = kept && limit.excess(value) + error <= 0;
    }
    if (kept && found.converged) break;

    ScaledProblem scaled(*this, found.x, int(steady.ladder().levels().size()), margins, 1e-9,
                         failed);
    const Candidate before = scaled.here();
    const Candidate after = scaled.descend(accuracy / 1000);
    found = scaled.assess();
    found.converged = found.converged && !after.beats(before, 1e-3);
    if (after.violation > 0 && !after.beats(before, 1e-3)) break;
  }
  return found;
}

}  // namespace filapol
