#include "studies/evolve.h"

#include <fcntl.h>
#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/commands/commands.h"
#include "io/input/ranges.h"
#include "io/report/galleries.h"
#include "io/store/remarks.h"
#include "io/store/result_file.h"
#include "io/store/run_identity.h"
#include "io/store/scans.h"
#include "model/digest.h"
#include "model/errors.h"
#include "model/stopwatch.h"

namespace filapol {
namespace {

constexpr int most_frames = 100'000;

/// The digest tells --resume one set of times, or one stored start, from another.
Json evolution_settings(const Start& start, const std::vector<double>& times, double tolerance) {
  Digest digest;
  const Profiles& stored = start.stored.profiles;
  for (const auto* values : {&times, &stored.filament.density, &stored.membrane.density,
                             &stored.bulk.density, &stored.side.density}) {
    digest.add(*values);
  }
  constexpr std::array kinds{"bulk", "steady", "stored", "stored"};
  Json settings{{"initial", kinds.at(std::size_t(start.kind))},
                {"bleach", start.bleach ? encode_number(*start.bleach) : Json()},
                {"until", times.back()},
                {"frames", times.size()},
                {"tolerance", tolerance},
                {"digest", digest.value()}};
  if (start.half) settings["half"] = true;
  settings["times"] = outline_of(times);
  if (start.is_stored()) {
    settings["initial_parameters"] = encode_parameters(start.stored.parameters);
    settings["initial_mesh"] = {{"z", outline_of(stored.z)},
                                {"s", outline_of(stored.s)},
                                {"checksum", Digest().add(stored.z).add(stored.s).value()}};
  }
  return settings;
}

/// A resumed run keeps the frames that were chosen for it.
std::vector<double> default_times(const Parameters& p, const Start& start, int frames,
                                  Front& front) {
  if (const Json resumed = front.resumed_settings(); resumed.contains("until")) {
    std::vector<double> even = even_times(resumed["until"], frames);
    if (evolution_settings(start, even, 0)["digest"] == resumed.value("digest", Json()))
      return even;
  }
  return telling_times(p, start, frames, front);
}

std::vector<double> read_times(const EvolveOptions& options, const Parameters& p,
                               const Start& start, Front& front) {
  const std::optional<double> until = front.read("--until", options.until, kind::time);
  const int frames = options.frames.value_or(25);
  if (until && !(*until > 0)) throw InputError("--until needs a time above 0.");
  if (frames < 1 || frames > most_frames)
    throw InputError(fmt::format("--frames needs a number from 1 to {}.", most_frames));
  std::vector<double> times =
      options.times ? read_values(*options.times, kind::time, "--times ", front.quantities())
      : until       ? even_times(*until, frames)
                    : default_times(p, start, frames, front);
  if (times.size() > most_frames)
    throw InputError(fmt::format("--times gives more than {} frames. Ask for fewer.", most_frames));
  return times;
}

Start read_start(const EvolveOptions& options, Front& front) {
  Start start{.bleach = front.read("--bleach", options.bleach, kind::length), .half = options.half};
  const std::string name = options.initial.value_or(start.bleach ? "steady" : "bulk");
  if (lower_case(name) == "bulk") return start;
  start.kind = lower_case(name) == "steady" ? Start::Kind::steady : Start::Kind::stored;
  if (start.kind == Start::Kind::steady) return start;
  if (std::error_code unknown; !std::filesystem::exists(name, unknown)) {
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

}  // namespace

void execute(const Case& problem, const EvolveOptions& options, Front& front) {
  const Parameters p = problem.specification.resolve();
  const double tolerance = options.tolerance.value_or(default_evolution_tolerance);
  EvolveRequest request{.parameters = p,
                        .start = read_start(options, front),
                        .tolerance = tolerance,
                        .scans = front.read(options.scans)};
  request.times = read_times(options, p, request.start, front);
  require_possible(request);
  Json settings = evolution_settings(request.start, request.times, tolerance);
  add_scan_settings(settings, request.scans);
  Json summary = front.start_summary(problem.title, p, settings);
  if (!front.begin(problem.name, summary, {})) return;

  const auto take = [&](std::size_t number, const Result& frame, const Result& steady) {
    const double time = request.times[number];
    front.processes().run_on_root(
        [&] { spool_frame(front.spool(), time, frame, front.keeps_profiles()); });
    front.show(p, frame.profiles,
               {int(number), time, fmt::format("t = {} s", format_number(time, 4)), true,
                &steady.profiles, !request.start.bleach});
  };
  const Stopwatch stopwatch;
  const Outlook outlook = evolve(request, front.processes(), take, front);

  const Listing frames = front.listing("frames", summary);
  Products products{.listing = frames, .table_name = "evolution", .film = film_of(front.spool())};
  Profiles last;
  front.processes().run_on_root([&] {
    summary.update(summarise_frames(frames, tolerance));
    add_warnings(summary, gather_warnings(frames));
    products.columns = frame_columns(summary);
    summary["derived"].update(
        encode_observables(p, {{Observable::half_time, outlook.half_time}}, Role::derived));
    summary["steady"] = encode_observables(p, outlook.steady.observables, Role::primary);
    if (front.keeps_profiles())
      products.film([&](double /*time*/, const Profiles& profiles) { last = profiles; });
  });
  products.profiles = &last;
  if (options.initial_copy) {
    const std::filesystem::path file = StoredResult(options.initial.value()).path();
    products.binary_files[*options.initial_copy] =
        Descriptor(file, O_RDONLY).read_at(0, file_size(file));
  }
  products.galleries = [&] {
    return std::vector<Gallery>{{"", evolution_figures(summary, frames, products.film)}};
  };
  front.finish(summary, stopwatch.seconds(), products);
}

}  // namespace filapol
