#include "studies/evolve.h"

#include <set>

#include <fmt/format.h>

#include "model/digest.h"
#include "model/errors.h"
#include "model/scales.h"
#include "model/spacing.h"
#include "model/stopwatch.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/steady.h"
#include "solver/transient/oscillation.h"
#include "studies/any_report.h"
#include "studies/checkpoint.h"
#include "studies/points.h"
#include "text/digits.h"

namespace filapol {
namespace {

/// By default, the frames of an oscillation cover so many periods.
constexpr double shown_periods = 4;

Start start_of(const EvolveRequest& request) {
  using From = EvolveRequest::From;
  Start start{.bleach = request.bleach, .half = request.half};
  const From from = request.initial.value_or(start.bleach ? From::steady : From::bulk);
  if (from == From::steady) start.kind = Start::Kind::steady;
  if (from != From::stored) return start;

  const AnyReport& stored = *request.stored;
  if (!stored->profiles)
    throw InputError("--initial: this result holds no densities. Start from one of a single cell.");
  start.kind = stored.as<EvolveReport>() ? Start::Kind::stored : Start::Kind::stored_steady;
  const bool is_unfolded = stored->cell.is_whole_rod() && !stored->profiles->binned;
  start.stored = {.cell = stored->resolved_cell(),
                  .profiles = is_unfolded ? folded(*stored->profiles) : *stored->profiles};
  return start;
}

std::uint32_t digest_of(const Start& start, const std::vector<double>& times) {
  Digest digest;
  digest.add(times);
  for (int n = 0; n < start.stored.profiles.layers(); ++n) {
    for (const auto field : all_fields) digest.add((start.stored.profiles.layer(n).*field).density);
  }
  return digest.value();
}

double rounded(double time, int digits) {
  const double step = std::pow(10, std::floor(std::log10(time)) + 1 - digits);
  return tidied(step * std::round(time / step));
}

std::vector<double> even_times(double until, int frames) {
  std::vector<double> times;
  for (int n = 1; n <= frames; ++n) times.push_back(tidied(until * n / frames));
  return times;
}

/// Frames that show the process: evenly spaced, unless half of it would be over by the first.
std::vector<double> default_times(const Cell& cell, const Start& start, const Settling& foreseen,
                                  int frames, Context& context) {
  if (const ChosenDefaults chosen = context.chosen_defaults(); chosen.until) {
    std::vector<double> even = even_times(*chosen.until, frames);
    if (digest_of(start, even) == chosen.digest) return even;
  }
  if (foreseen.rhythm)
    return even_times(rounded(shown_periods * foreseen.rhythm->period, 2), frames);
  if (!is_linear(cell)) context.note("Choosing the frames, by a first run on a coarse mesh.");
  const double half = rough_half_time(cell, start, foreseen);
  const double relaxed = is_first_order(cell) ? 5 * relaxation_time(cell) : foreseen.duration;
  const double end = std::fmax(std::isnormal(relaxed) ? relaxed : 10 * half, 5 * half);
  const double until = rounded(std::isnormal(end) ? end : exchange_time(cell), 1);
  if (frames == 1 || !(half < 1.2 * until / frames)) return even_times(until, frames);

  const double first = rounded(half / std::min(20, frames), 1);
  std::vector<double> times = spaced(first, until, frames, true);
  const int digits = 2 + std::max(0, int(-std::log10(times[1] / times[0] - 1) + 0.7));
  for (double& time : times) time = rounded(time, digits);
  return times;
}

/// An oscillation gets the usual number for each period, which is enough for a kymograph.
int default_frames(const EvolveRequest& request, const Settling& foreseen) {
  constexpr int usual = 25;
  if (!foreseen.rhythm) return usual;
  const double periods = request.until ? *request.until / foreseen.rhythm->period : shown_periods;
  return usual * int(std::clamp(std::round(periods), 1.0, 16.0));
}

std::vector<double> checked_times(const EvolveRequest& request, const Cell& cell,
                                  const Start& start, const Settling& foreseen, Context& context) {
  constexpr std::size_t most_frames = 100'000;
  if (!request.times.empty() && (request.until || request.frames)) {
    throw InputError(fmt::format("--times excludes {}, since it names each frame. Leave one out.",
                                 request.until ? "--until" : "--frames"));
  }
  if (request.until && !(*request.until > 0)) throw InputError("--until needs a time above 0.");
  const int frames = request.frames.value_or(default_frames(request, foreseen));
  std::vector<double> times = !request.times.empty() ? request.times
                              : request.until
                                  ? even_times(*request.until, frames)
                                  : default_times(cell, start, foreseen, frames, context);
  if (times.size() > most_frames)
    throw InputError(fmt::format("--times gives more than {} frames. Ask for fewer.", most_frames));
  for (std::size_t n = 0; n < times.size(); ++n) {
    if (times[n] != 0 && !(times[n] >= 1e-30 && times[n] <= 1e30)) {
      throw InputError(
          fmt::format("a time of {} s is out of range. Give 0, or from 1e-30 to 1e30.", times[n]));
    }
    if (n > 0 && times[n] <= times[n - 1]) {
      throw InputError(
          fmt::format("--times: {} follows {}, at index {}. Give them in increasing "
                      "order, with points for decimals.",
                      times[n], times[n - 1], n));
    }
  }
  return times;
}

EvolveSettings settings_of(const EvolveRequest& request, const Start& start,
                           const Settling& foreseen, const std::vector<double>& times) {
  EvolveSettings settings{
      .initial = start.is_stored()                   ? "stored"
                 : start.kind == Start::Kind::steady ? "steady"
                                                     : "bulk",
      .bleach = start.bleach,
      .until = times.back(),
      .frames = times.size(),
      .tolerance = request.tolerance.value_or(foreseen.rhythm ? default_oscillation_tolerance
                                                              : default_evolution_tolerance),
      .digest = digest_of(start, times),
      .half = start.half,
      .times = outline_of(times),
      .scans = request.scans};
  if (const Profiles& stored = start.stored.profiles; start.is_stored()) {
    settings.initial_parameters = named_parameters(start.stored.cell);
    settings.initial_mesh = {outline_of(stored.z), outline_of(stored.s),
                             Digest().add(stored.z).add(stored.s).value()};
  }
  return settings;
}

PointReport describe_frame(double time, const Result& result, bool with_profiles) {
  PointReport frame{describe_state(result), crowding_warnings(result), time};
  append(frame.warnings, result.warnings);
  frame.missed = frame.state.accuracy.value().missed;
  if (with_profiles) frame.profiles = as_shown(result.profiles, result.cell);
  frame.state.dissipation.clear();
  frame.state.accuracy.reset();
  frame.state.profile_accuracy.reset();
  return frame;
}

/// Hands each frame to the context as it is reached, and returns the half time.
Estimate run_through(Evolution& evolution, const std::vector<double>& times, const Profiles* steady,
                     bool is_symmetric, Context& context) {
  constexpr double seconds_between_pauses = 0.2;
  std::size_t done = 0;
  if (const auto saved = resumed<EvolveCheckpoint>(context, evolution.describe_meshes())) {
    done = saved->frames_done;
    evolution.restore(saved->evolution);
  }
  const auto state = [&] { return EvolveCheckpoint{done, evolution.save()}; };

  while (done < times.size()) {
    const double time = times[done];
    if (const auto frame = evolution.advance(time, seconds_between_pauses)) {
      context.keep(done, {describe_frame(time, *frame, context.keeps_profiles)});
      if (context.is_watched) {
        context.show({frame->cell, frame->profiles, fmt::format("t = {} s", format_number(time, 4)),
                      int(done), time, true, steady, is_symmetric});
      }
      ++done;
    }
    context.pause(state);
    context.progress(double(done) / double(times.size()), {},
                     fmt::format("{} of {} frames", done, times.size()));
  }
  for (;; context.pause(state)) {
    if (const auto half_time = evolution.find_half_time(seconds_between_pauses)) return *half_time;
  }
}

/// The one that this start leads to. The frames stand without it, so its absence is a warning.
std::optional<Result> steady_state_ahead(const Cell& cell, const Start& start,
                                         const Settling& foreseen, double tolerance,
                                         Context& context) {
  if (is_first_order(cell))
    return SteadyState(cell, tolerance, context.processes).with_rough_profiles();
  std::optional<Result> steady;
  const std::optional<std::string> trouble =
      !foreseen.steady ? foreseen.trouble : why_unsolvable([&] {
        const auto from = start.is_stored() ? std::optional(start.stored.profiles) : std::nullopt;
        const SteadyState state(cell, tolerance, context.processes, false, from);
        steady = checked_for_stability(state.with_rough_profiles(), state.ladder());
      });
  if (trouble) context.warn({"no_steady_state", *trouble});
  if (!steady) return steady;
  for (const Warnings& some : {stability_warnings(*steady), steady->warnings}) {
    for (const auto& [code, message] : some)
      context.warn({code, "of the state that this cell is heading for: " + message});
  }
  return steady;
}

/// Its period and its mean powers, which do not depend on the frames.
Estimates oscillation_ahead(const Cell& cell, const Settling& foreseen, double tolerance,
                            const Context::SaveState& state, Context& context) {
  if (!foreseen.rhythm) return {};
  context.note("Measuring the period.");
  std::optional<Estimates> found;
  const auto trouble = why_unsolvable([&] {
    found = measure_oscillation(cell, foreseen, tolerance, [&] { context.pause(state); });
  });
  if (found) return *found;
  context.warn({"period_unknown",
                "the oscillation of a rough run is not found again on finer meshes, so it has no "
                "period here. " +
                    (trouble ? "They fail: " + *trouble
                             : "The cell probably lies at the threshold where it begins.")});
  return {};
}

void summarise_frames(EvolveReport& report) {
  PointTally tally(report.cell);
  std::set<std::string> missed;
  report.points.for_each(
      [&](const PointReport& frame) {
        tally.add(frame);
        missed.insert(frame.missed.begin(), frame.missed.end());
        report.state = frame.state;
        report.profiles = frame.profiles;
      },
      true);
  tally.add_to(report);
  report.state.accuracy = {
      report.settings.tolerance, missed.empty(), {missed.begin(), missed.end()}};
}

}  // namespace

EvolveReport study(const EvolveRequest& request, Context& context) {
  const Cell cell = request.cell.resolve();
  const Start start = start_of(request);
  require_possible(cell, start);
  require_possible(cell, request.scans);
  const Settling foreseen = forecast(cell, start);
  const std::vector<double> times = checked_times(request, cell, start, foreseen, context);
  EvolveReport report;
  report.settings = settings_of(request, start, foreseen, times);
  const double tolerance = report.settings.tolerance;
  require_sensible(tolerance);
  report.cell = describe_cell(cell);
  context.begin(report);

  const Stopwatch stopwatch;
  for (const Warning& warning : bleach_warnings(cell, start.bleach.value_or(0)))
    context.warn(warning);
  for (const Warning& warning : fuel_warnings(cell)) context.warn(warning);
  Evolution evolution(cell, start, foreseen, tolerance, first_time_after_start(times),
                      context.processes, request.scans);
  const std::optional<Result> steady =
      steady_state_ahead(cell, start, foreseen, tolerance, context);
  const Estimate half_time =
      run_through(evolution, times, steady ? &steady->profiles : nullptr, !start.bleach, context);
  const auto finished = [&] { return EvolveCheckpoint{times.size(), evolution.save()}; };
  Estimates derived = oscillation_ahead(cell, foreseen, tolerance, finished, context);
  derived[Observable::half_time] = half_time;

  report.points = context.take_points();
  context.processes.run_on_root([&] { summarise_frames(report); });
  report.state.derived.update(describe_observables(cell, derived, Role::derived));
  if (steady)
    report.steady = describe_observables(cell, steady->observables, Role::primary);
  else
    report.state.derived["half_time"].note =
        "the cell reaches no steady state, so there is no half time";
  if (request.keeps_stored) report.initial = request.stored;
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol
