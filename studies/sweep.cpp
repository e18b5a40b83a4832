#include "studies/sweep.h"

#include "model/admissibility.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/runtime/machine.h"
#include "solver/runtime/share_out.h"
#include "studies/solve.h"

namespace filapol {
namespace {

void set_reason(PointOutcome& outcome, std::string_view text) {
  outcome.reason = {};
  text.copy(outcome.reason.data(), outcome.reason.size() - 1);
}

SweepPoint solve_point(const SweepRequest& request, std::size_t point) {
  SweepPoint found;
  PointOutcome& outcome = found.outcome;
  try {
    const Parameters p = request.base.with(request.design.settings(point)).resolve();
    outcome.parameters = p;
    const double tolerance = request.tolerance.value_or(default_tolerance(p));
    const Result result =
        request.exact
            ? solve_exactly(p, request.scans, false)
            : SteadyState(p, tolerance, Communicator::self()).resolved(request.scans, false);
    found.scans = result.scans;
    outcome.scans_missed = result.profile_accuracy && !result.profile_accuracy->met;
    for (const auto& [id, estimate] : result.observables)
      outcome.estimates.at(std::size_t(id)) = estimate;
    if (result.accuracy) outcome.tolerance = result.accuracy->tolerance;
    outcome.far_end_density = far_end_density(result);
    const bool missed = result.accuracy && !result.accuracy->missed.empty();
    outcome.status = missed ? PointOutcome::Status::missed_tolerance : PointOutcome::Status::ok;
    set_reason(outcome, missed ? fmt::format("{} missed the tolerance.",
                                             info(result.accuracy->missed.front()).name)
                               : "");
  } catch (const std::exception& error) {
    set_reason(outcome, error.what());
  }
  return found;
}

/// A point passes between processes as its outcome, followed by the arrays of its scans.
class Slots {
 public:
  explicit Slots(const ScanRequest& scans)
      : request_(scans), membrane_(scans.membrane.size()), filament_(scans.filament.size()) {}

  [[nodiscard]] std::size_t size() const {
    return sizeof(PointOutcome) + 2 * (membrane_ + filament_) * sizeof(double);
  }

  void write(SweepPoint point, std::byte* slot) const {
    for (const std::span<std::byte> part : parts_of(point))
      slot = std::ranges::copy(part, slot).out;
  }

  [[nodiscard]] SweepPoint read(const std::byte* slot) const {
    SweepPoint point{.scans = {request_}};
    for (const std::span<std::byte> part : parts_of(point))
      slot = std::ranges::copy_n(slot, std::ssize(part), part.begin()).in;
    return point;
  }

 private:
  std::array<std::span<std::byte>, 5> parts_of(SweepPoint& point) const {
    const auto bytes = [](std::vector<double>& values, std::size_t count) {
      values.resize(count);
      return std::as_writable_bytes(std::span(values));
    };
    auto& [request, membrane, filament] = point.scans;
    return {std::as_writable_bytes(std::span<PointOutcome>(&point.outcome, 1)),
            bytes(membrane.density, membrane_), bytes(membrane.error, membrane_),
            bytes(filament.density, filament_), bytes(filament.error, filament_)};
  }

  const ScanRequest& request_;
  std::size_t membrane_, filament_;
};

std::vector<SweepPoint> solve_points(const SweepRequest& request, std::size_t first,
                                     std::size_t count, int workers,
                                     const Communicator& processes) {
  const Slots slots(request.scans);
  std::vector<std::byte> blank(slots.size());
  slots.write({}, blank.data());
  const std::vector<std::byte> filled = share_out(
      count, blank, workers, processes,
      [&](std::size_t n, std::byte* slot) { slots.write(solve_point(request, first + n), slot); });
  std::vector<SweepPoint> points(count);
  for (std::size_t n = 0; n < count; ++n) points[n] = slots.read(&filled[n * slots.size()]);
  return points;
}

}  // namespace

Estimates PointOutcome::observables() const {
  Estimates present;
  for (const ObservableInfo& entry : observable_table) {
    if (const auto& estimate = estimates.at(std::size_t(entry.id))) present[entry.id] = *estimate;
  }
  return present;
}

Parameters typical_case(const SweepRequest& request) {
  const Design& design = request.design;
  const Specification& base = request.base;
  const auto at_last_point = [&](std::string_view parameter) {
    std::vector<Setting> settings = design.settings(design.size() - 1);
    std::erase_if(settings, [&](const Setting& setting) {
      const Key& key = key_named(setting.key);
      return key.parameter != parameter || find_objection(key.name, key.range, setting.value);
    });
    return settings;
  };
  const bool has_copies = base.sets("copies") && base.resolve().copies > 0;
  const Specification counted = has_copies ? base : base.with(at_last_point("copies"));
  const Parameters p = counted.resolve();
  return has_exclusion(p) ? p : counted.with(at_last_point("capacity")).resolve();
}

double loosest_default_tolerance(const SweepRequest& request) {
  const Design& design = request.design;
  const auto sets_crowding = [](const Setting& setting) {
    const std::string_view parameter = key_named(setting.key).parameter;
    return parameter == "copies" || parameter == "capacity";
  };
  const bool differs = std::ranges::any_of(design.settings(0), sets_crowding);
  Parameters p = differs ? Parameters{} : request.base.resolve();
  for (std::size_t n = 0; differs && !has_exclusion(p) && n < design.size(); ++n) {
    try {
      p = request.base.with(design.settings(n)).resolve();
    } catch (const InputError&) {
      continue;  // the point will say so itself
    }
  }
  return default_tolerance(p);
}

void sweep(const SweepRequest& request, const Communicator& processes, const TakePoints& take,
           Monitor& monitor) {
  constexpr double seconds_per_batch = 0.5;
  const std::vector<double> saved = monitor.resume();
  std::size_t done = saved.empty() ? 0 : std::size_t(saved.front());
  const std::size_t points = request.design.size();
  const int workers = request.workers.value_or(default_workers(processes));
  const std::size_t cores = std::size_t(workers) * processes.part().count;
  for (std::size_t batch = 4 * cores; done < points;) {
    const Stopwatch stopwatch;
    const std::size_t count = std::min(batch, points - done);
    take(done, solve_points(request, done, count, workers, processes));
    done += count;
    // Every process takes the first one's time, so that all decide alike.
    const double seconds = processes.concatenate(std::array{stopwatch.seconds()}).front();
    batch = std::clamp(std::size_t(seconds_per_batch * double(count) / seconds), cores,
                       std::min(8 * count, 1000 * cores) + cores);
    monitor.pause([&] { return std::vector{double(done)}; });
    monitor.progress(double(done) / double(points), {},
                     fmt::format("{} of {} points", done, points));
  }
}

}  // namespace filapol
