#include "studies/branch.h"

#include <fmt/format.h>

#include "model/admissibility.h"
#include "model/stopwatch.h"
#include "solver/stability/bifurcations.h"
#include "solver/steady/steady.h"
#include "studies/any_report.h"
#include "studies/checkpoint.h"
#include "studies/points.h"
#include "text/digits.h"

namespace filapol {
namespace {

constexpr double default_branch_tolerance = 1e-4;

/// Follows the branch, and hands each point to the context.
class BranchRun {
 public:
  BranchRun(const Specification& base, const KeyRange& range, double tolerance, Context& context)
      : base_(base), range_(range), tolerance_(tolerance), context_(context) {}

  /// Returns why it has ended inside the range, if it has.
  std::string run() {
    const std::size_t most_points = 1000 + 20 * std::size_t(range_.count);
    state_ = resumed<BranchCheckpoint>(context_).value_or(BranchCheckpoint{});
    BranchTracer tracer(path_, 1.0 / (range_.count - 1));
    // Tracing is quick, so a run that resumes traces its earlier points again.
    for (std::size_t number = 0;; ++number) {
      if (number + 1 >= state_.done) add_point(number, tracer.here());
      context_.pause([&] { return state_; });
      if (tracer.has_ended()) return {};
      const std::string place = describe_value(tracer.here().state.position());
      if (number + 1 == most_points)
        return fmt::format("it has taken {} points to reach {}", most_points, place);
      if (!tracer.step()) {
        return fmt::format(
            "no step beyond {} succeeds. A state may run empty there, or the branch may meet "
            "another",
            place);
      }
    }
  }

  [[nodiscard]] const std::vector<BranchEvent>& events() const { return state_.events; }

 private:
  [[nodiscard]] Setting setting_at(double q) const { return {range_.key, range_.at(q), "--vary"}; }

  [[nodiscard]] Estimate value_at(Estimate position) const {
    const double value = range_.at(position.value);
    return {value, std::abs(range_.at(position.value + position.error) - value)};
  }

  [[nodiscard]] std::string describe_value(double q) const {
    return equation(range_.key, range_.at(q), 6, base_.network().key(range_.key).kind.unit);
  }

  void add_point(std::size_t number, const Waypoint& waypoint) {
    std::optional<BranchPoint> found;
    const auto trouble = why_unsolvable([&] { found = refine(path_, waypoint, tolerance_); });
    BranchSample sample{waypoint, found ? found->result.stability : std::nullopt};
    if (number == state_.done) {
      const Estimate position = found ? found->position : Estimate{waypoint.state.position()};
      PointReport point =
          found ? describe_point(found->result) : failed_point(*trouble, waypoint.state.cell);
      set_varied(point, std::array{setting_at(position.value)}, base_.network());
      if (position.error > 0) point.varied_error[range_.key] = value_at(position).error;
      point.state.stability = sample.stability;
      // Unstable states are what a branch is followed for, and each point says whether it is one.
      std::erase_if(point.warnings, [](const Warning& one) { return one.code == "unstable"; });
      if (previous_) add_events(number, sample);
      context_.keep(state_.done++, {std::move(point)});
      if (found && context_.is_watched)
        context_.show({found->result.cell, found->result.profiles, describe_value(position.value),
                       int(number)});
      context_.progress(position.value, {},
                        fmt::format("point {}, {}", state_.done, describe_value(position.value)));
    }
    if (!sample.stability && previous_) sample.stability = previous_->stability;
    previous_ = std::move(sample);
  }

  void add_events(std::size_t number, const BranchSample& sample) {
    // In q, a tenth of the tolerance relative to the key, unless that is near zero.
    const double q = sample.waypoint.state.position();
    const double slope = std::abs(range_.at(q + 1e-3) - range_.at(q)) / 1e-3;
    const double goal = 0.1 * tolerance_ * std::clamp(std::abs(range_.at(q)) / slope, 0.01, 1.0);
    for (const auto& [mode, position, observables, share, is_pitchfork] :
         find_bifurcations(path_, *previous_, sample, goal)) {
      BranchEvent& event =
          state_.events.emplace_back(BranchEvent{value_at(position), mode ? "crossing" : "fold"});
      // Fine meshes may put it just beyond one of the two points.
      event.after_point =
          std::max<std::size_t>(1, number + (share > 1 ? 1 : 0) - (share < 0 ? 1 : 0));
      event.observables =
          describe_observables(sample.waypoint.state.cell, observables, Role::primary);
      if (!mode) continue;
      event.order = mode->order;
      event.odd = mode->odd;
      event.poles_swap = is_pitchfork;
      if (mode->frequency == 0) continue;
      event.frequency = mode->frequency;
      event.frequency_error = mode->frequency_error;
    }
  }

  const Specification& base_;
  const KeyRange& range_;
  double tolerance_;
  Context& context_;
  CellPath path_ = [this](double q) { return base_.with(std::array{setting_at(q)}).resolve(); };
  BranchCheckpoint state_;
  std::optional<BranchSample> previous_;
};

Warnings doubts_about_branch(const BranchReport& report) {
  Warnings warnings;
  std::size_t unstable = 0;
  report.points.for_each(
      [&](const PointReport& point) { unstable += point.stable == false ? 1 : 0; });
  if (unstable > 0) {
    warnings.push_back(
        {"unstable", fmt::format("{} of the {} points are unstable, so no cell would keep "
                                 "them. Each names its leading mode.",
                                 unstable, report.points.size())});
  }
  for (const BranchEvent& event : report.events) {
    if (!event.observables.empty()) continue;
    warnings.push_back({"event_not_located",
                        fmt::format("the {} after point {} is not found again on finer meshes. Its "
                                    "error spans a whole step, and it may not be real.",
                                    event.kind, event.after_point)});
  }
  if (!report.stopped.empty())
    warnings.push_back(
        {"branch_incomplete", "the branch ends inside the range: " + report.stopped + "."});
  return warnings;
}

}  // namespace

BranchReport study(const BranchRequest& request, Context& context) {
  if (!request.range)
    throw InputError("a branch needs a key and its range, such as --vary N=5600:4500.");
  const KeyRange& range = *request.range;
  const auto cell_at = [&](double value) {
    return request.cell.with(std::array{Setting{range.key, value, "--vary"}}).resolve();
  };
  const Cell first = cell_at(range.from);
  std::ignore = cell_at(range.to);
  for (const auto& [y, x] : request.plots) {
    for (const std::string& name : {y, x}) {
      if (const auto id = first.network->observable_named(name))
        require_observable(first, *id, "--plot");
    }
  }
  BranchReport report;
  report.settings = {{range.key},
                     range.from,
                     range.to,
                     range.count,
                     range.logarithmic,
                     held_keys(request.cell),
                     request.tolerance.value_or(default_branch_tolerance)};
  require_sensible(report.settings.tolerance);
  report.cell = describe_cell(first);
  report.plots = request.plots;
  context.begin(report);

  const Stopwatch stopwatch;
  BranchRun run(request.cell, range, report.settings.tolerance, context);
  report.stopped = run.run();
  report.events = run.events();
  std::ranges::stable_sort(report.events, {}, &BranchEvent::after_point);
  report.points = context.take_points();
  tally_of(report).add_to(report);
  append(report.warnings, doubts_about_branch(report));
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol
