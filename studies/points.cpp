#include "studies/points.h"

#include "model/stopwatch.h"
#include "solver/runtime/machine.h"
#include "solver/runtime/share_out.h"

namespace filapol {
namespace {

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

}  // namespace

void PointOutcome::mark(Status verdict, std::string_view why) {
  status = verdict;
  reason = {};
  why.copy(reason.data(), reason.size() - 1);
}

Estimates PointOutcome::observables() const {
  Estimates present;
  for (const ObservableInfo& entry : observable_table) {
    if (const auto& estimate = estimates.at(std::size_t(entry.id))) present[entry.id] = *estimate;
  }
  return present;
}

Sensitivities PointOutcome::sensitivities() const {
  Sensitivities present;
  for (std::size_t id = 0; id < slopes.size(); ++id) {
    for (const std::optional<Estimate>& slope : slopes.at(id))
      if (slope) present[Observable(id)].push_back(*slope);
  }
  return present;
}

void SweepPoint::take(const Result& result) {
  using enum PointOutcome::Status;
  scans = result.scans;
  outcome.scans_missed = result.profile_accuracy && !result.profile_accuracy->met;
  for (const auto& [id, estimate] : result.observables)
    outcome.estimates.at(std::size_t(id)) = estimate;
  for (const auto& [id, slopes] : result.sensitivities)
    std::ranges::copy(slopes, outcome.slopes.at(std::size_t(id)).begin());
  outcome.far_end_density = far_end_density(result);
  outcome.mark(ok, "");
  if (!result.accuracy) return;
  outcome.tolerance = result.accuracy->tolerance;
  if (const auto& missed = result.accuracy->missed; !missed.empty())
    outcome.mark(missed_tolerance, fmt::format("{} missed the tolerance.", info(missed[0]).name));
}

std::vector<SweepPoint> solve_points(const PointJobs& jobs, const Communicator& processes) {
  const Slots slots(jobs.scans);
  std::vector<std::byte> blank(slots.size());
  slots.write({}, blank.data());
  const std::vector<std::byte> filled =
      share_out(jobs.count, blank, jobs.workers.value_or(default_workers(processes)), processes,
                [&](std::size_t n, std::byte* slot) {
                  SweepPoint point;
                  try {
                    jobs.solve(n, point);
                  } catch (const std::exception& error) {
                    point.outcome.mark(PointOutcome::Status::failed, error.what());
                  }
                  slots.write(std::move(point), slot);
                });
  std::vector<SweepPoint> points(jobs.count);
  for (std::size_t n = 0; n < jobs.count; ++n) points[n] = slots.read(&filled[n * slots.size()]);
  return points;
}

void solve_in_batches(const PointJobs& jobs, const Communicator& processes, const TakePoints& take,
                      Monitor& monitor) {
  constexpr double seconds_per_batch = 0.5;
  const std::vector<double> saved = monitor.resume();
  std::size_t done = saved.empty() ? 0 : std::size_t(saved.front());
  const std::size_t points = jobs.count;
  const int workers = jobs.workers.value_or(default_workers(processes));
  const std::size_t cores = std::size_t(workers) * processes.part().count;
  for (std::size_t batch = 4 * cores; done < points;) {
    const Stopwatch stopwatch;
    const std::size_t count = std::min(batch, points - done);
    const auto solve = [&](std::size_t n, SweepPoint& point) { jobs.solve(done + n, point); };
    take(done, solve_points({count, jobs.scans, workers, solve}, processes));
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
