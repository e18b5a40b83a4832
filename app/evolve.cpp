#include <boost/crc.hpp>
#include <fmt/format.h>

#include "app/checkpoints.h"
#include "app/commands.h"
#include "app/progress.h"
#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/ranges.h"
#include "io/report/evolution_figures.h"
#include "io/store/remarks.h"
#include "io/store/result_file.h"
#include "model/errors.h"
#include "model/groups.h"
#include "model/spacing.h"
#include "solver/steady/steady.h"
#include "solver/transient/evolution.h"

namespace filapol {
namespace {

constexpr int most_frames = 100'000;

/// The digest tells --resume one set of times, or one stored start, from another.
Json evolution_settings(const Start& start, const std::vector<double>& times, double tolerance) {
  boost::crc_32_type digest;
  const Profiles& stored = start.stored.profiles;
  for (const auto* values :
       {&times, &stored.filament.density, &stored.membrane.density, &stored.bulk.density}) {
    digest.process_bytes(values->data(), values->size() * sizeof(double));
  }
  constexpr std::array kinds{"bulk", "steady", "stored", "stored"};
  Json settings{{"initial", kinds.at(std::size_t(start.kind))},
                {"bleach", start.bleach ? encode_number(*start.bleach) : Json()},
                {"until", times.back()},
                {"frames", times.size()},
                {"tolerance", tolerance},
                {"digest", digest.checksum()}};
  if (start.is_stored())
    settings["initial_parameters"] = encode_parameters(start.stored.parameters);
  return settings;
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
std::vector<double> telling_times(const Parameters& p, const Start& start, int frames,
                                  const Run& run) {
  if (const Json resumed = run.resumed_settings(); resumed.contains("until")) {
    std::vector<double> even = even_times(resumed["until"], frames);
    if (evolution_settings(start, even, 0)["digest"] == resumed.value("digest", Json()))
      return even;
  }
  require_possible(p, start);
  if (has_exclusion(p)) run.console().note("Choosing the frames, by a first run on a coarse mesh.");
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

std::vector<double> read_times(const EvolveOptions& options, const Parameters& p,
                               const Start& start, Run& run) {
  const std::optional<double> until = run.read("--until", options.until, kind::time);
  const int frames = options.frames.value_or(25);
  if (until && !(*until > 0)) throw InputError("--until needs a time above 0.");
  if (frames < 1 || frames > most_frames)
    throw InputError(fmt::format("--frames needs a number from 1 to {}.", most_frames));
  std::vector<double> times =
      options.times ? read_values(*options.times, kind::time, "--times ", run.quantities())
      : until       ? even_times(*until, frames)
                    : telling_times(p, start, frames, run);
  if (times.size() > most_frames)
    throw InputError(fmt::format("--times gives more than {} frames. Ask for fewer.", most_frames));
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
  return times;
}

Start read_start(const EvolveOptions& options, Run& run) {
  Start start{.bleach = run.read("--bleach", options.bleach, kind::length)};
  const std::string name = options.initial.value_or(start.bleach ? "steady" : "bulk");
  if (lower_case(name) == "bulk") return start;
  start.kind = lower_case(name) == "steady" ? Start::Kind::steady : Start::Kind::stored;
  if (start.kind == Start::Kind::steady) return start;
  if (!std::filesystem::exists(name)) {
    throw InputError(fmt::format(
        "--initial {}: there is no such result. Give bulk, steady, or a result's folder.",
        excerpt(name)));
  }
  const StoredResult stored(name);
  start.stored.profiles = stored.profiles();
  start.stored.parameters = stored.parameters();
  if (stored.summary().value("command", "") != "evolve") start.kind = Start::Kind::stored_steady;
  return start;
}

/// Spools the frames that a checkpoint does not hold yet, and returns the half time.
Estimate evolve(Evolution& evolution, const std::vector<double>& times, const Profiles& steady,
                Run& run, Checkpoints& checkpoints) {
  constexpr double seconds_between_pauses = 0.2;
  std::size_t done = 0;
  if (const auto saved = checkpoints.load()) {
    done = std::size_t(saved->back());
    evolution.restore(*saved);
  }
  const auto state = [&] {
    std::vector<double> saved = evolution.save();
    saved.push_back(double(done));
    return saved;
  };
  Progress progress(run.console());
  while (done < times.size()) {
    if (const auto frame = evolution.advance(times[done], seconds_between_pauses)) {
      run.processes().run_on_root(
          [&] { spool_frame(checkpoints.spool(), times[done], *frame, run.folder().has_value()); });
      run.watcher().show(frame->parameters, frame->profiles,
                         {int(done), times[done],
                          fmt::format("t = {} s", format_number(times[done], 4)), true, &steady});
      ++done;
    }
    checkpoints.offer(state);
    progress.update(double(done) / double(times.size()),
                    fmt::format("{} of {} frames", done, times.size()));
  }
  for (;; checkpoints.offer(state)) {
    if (const auto half_time = evolution.find_half_time(seconds_between_pauses)) return *half_time;
  }
}

}  // namespace

ExitStatus execute(const EvolveOptions& options, Run& run) {
  const Case problem = run.load_case();
  const Parameters p = problem.specification.resolve();
  Start start = read_start(options, run);
  const double bleach = start.bleach.value_or(0);
  const std::vector<double> times = read_times(options, p, start, run);
  const double tolerance = options.tolerance.value_or(default_evolution_tolerance);
  Json summary = run.start_summary(problem.title, p, evolution_settings(start, times, tolerance));

  const Stopwatch stopwatch;
  const auto first = std::ranges::upper_bound(times, 0.0);
  Evolution evolution(p, std::move(start), tolerance, first == times.end() ? 1 : *first,
                      run.processes());
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;
  for (const Warning& warning : bleach_warnings(p, bleach)) run.warn(warning);
  Checkpoints checkpoints(run, request_of(summary));
  const Result steady = solve_steady(p, tolerance, run.processes());
  const Estimate half_time = evolve(evolution, times, steady.profiles, run, checkpoints);

  const Listing frames = checkpoints.listing("frames", summary);
  Products products{
      .listing = frames, .table_name = "evolution", .film = film_of(checkpoints.spool())};
  Profiles last;
  run.processes().run_on_root([&] {
    summary.update(summarise_frames(frames, tolerance));
    add_warnings(summary, gather_warnings(frames));
    products.columns = frame_columns(summary);
    summary["derived"].update(
        encode_observables(p, {{Observable::half_time, half_time}}, Role::derived));
    summary["steady"] = encode_observables(p, steady.observables, Role::primary);
    summary["timing"] = {{"compute_seconds", stopwatch.seconds()}};
    if (run.folder())
      products.film([&](double /*time*/, const Profiles& profiles) { last = profiles; });
  });
  products.profiles = &last;
  products.galleries = [&] {
    return std::vector<Gallery>{{"", evolution_figures(summary, frames, products.film)}};
  };
  return run.finish(summary, products);
}

}  // namespace filapol
