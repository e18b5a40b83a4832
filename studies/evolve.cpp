#include "studies/evolve.h"

#include "model/errors.h"
#include "model/groups.h"
#include "model/spacing.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

double rounded(double time, int digits) {
  const double step = std::pow(10, std::floor(std::log10(time)) + 1 - digits);
  return tidied(step * std::round(time / step));
}

}  // namespace

std::vector<double> even_times(double until, int frames) {
  std::vector<double> times;
  for (int n = 1; n <= frames; ++n) times.push_back(tidied(until * n / frames));
  return times;
}

std::vector<double> telling_times(const Parameters& p, const Start& start, int frames,
                                  Monitor& monitor) {
  require_possible(p, start);
  if (has_exclusion(p)) monitor.note("Choosing the frames, by a first run on a coarse mesh.");
  const double half = rough_half_time(p, start);
  const double relaxed = 5 * relaxation_time(p);
  const double end = std::fmax(std::isnormal(relaxed) ? relaxed : 10 * half, 5 * half);
  const double until = rounded(std::isnormal(end) ? end : exchange_time(p), 1);
  if (frames == 1 || !(half < 1.2 * until / frames)) return even_times(until, frames);
  const double first = rounded(half / std::min(20, frames), 1);
  std::vector<double> times = spaced(first, until, frames, true);
  const int digits = 2 + std::max(0, int(-std::log10(times[1] / times[0] - 1) + 0.7));
  for (double& time : times) time = rounded(time, digits);
  return times;
}

void require_possible(const EvolveRequest& request) {
  const std::vector<double>& times = request.times;
  for (std::size_t n = 0; n < times.size(); ++n) {
    if (times[n] != 0 && !(times[n] >= 1e-30 && times[n] <= 1e30)) {
      throw InputError(
          fmt::format("a time of {} s is out of range. Give 0, or from 1e-30 to 1e30.", times[n]));
    }
    if (n > 0 && times[n] <= times[n - 1]) {
      throw InputError(fmt::format(
          "--times: {} follows {}. Give them in increasing order, with points for decimals.",
          times[n], times[n - 1]));
    }
  }
  require_possible(request.parameters, request.start);
  require_possible(request.parameters, request.scans);
  require_sensible(request.tolerance);
}

Outlook evolve(const EvolveRequest& request, const Communicator& processes, const TakeFrame& take,
               Monitor& monitor) {
  constexpr double seconds_between_pauses = 0.2;
  require_possible(request);
  const auto& [p, start, times, tolerance, scans] = request;
  for (const Warning& warning : bleach_warnings(p, start.bleach.value_or(0))) monitor.warn(warning);
  Evolution evolution(p, start, tolerance, first_time_after_start(times), processes, scans);
  const Result steady = SteadyState(p, tolerance, processes).with_rough_profiles();
  std::size_t done = 0;
  if (const std::vector<double> saved = monitor.resume(evolution.describe_meshes());
      !saved.empty()) {
    done = std::size_t(saved.back());
    evolution.restore(saved);
  }
  const auto state = [&] {
    std::vector<double> saved = evolution.save();
    saved.push_back(double(done));
    return saved;
  };
  while (done < times.size()) {
    if (const auto frame = evolution.advance(times[done], seconds_between_pauses))
      take(done++, *frame, steady);
    monitor.pause(state);
    monitor.progress(double(done) / double(times.size()), {},
                     fmt::format("{} of {} frames", done, times.size()));
  }
  for (;; monitor.pause(state)) {
    if (const auto half_time = evolution.find_half_time(seconds_between_pauses))
      return {steady, *half_time};
  }
}

}  // namespace filapol
