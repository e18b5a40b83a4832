#include "studies/solve.h"

#include <charconv>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/commands/commands.h"
#include "io/commands/targets.h"
#include "io/report/galleries.h"
#include "io/store/scans.h"
#include "model/admissibility.h"
#include "model/errors.h"
#include "model/stopwatch.h"

namespace filapol {
namespace {

MeshSize read_mesh(const std::string& text) {
  const std::string plain = replace_all(lower_case(text), "×", "x");
  const auto read = [&](std::string_view piece, int& count) {
    piece = trimmed(piece);
    const auto [rest, status] = std::from_chars(piece.data(), piece.data() + piece.size(), count);
    if (status == std::errc::result_out_of_range) count = std::numeric_limits<int>::max();
    return status != std::errc::invalid_argument && rest == piece.data() + piece.size();
  };
  const std::vector<std::string_view> pieces = split(plain, 'x');
  MeshSize size;
  if (pieces.size() == 2 && read(pieces[0], size.axial) && read(pieces[1], size.radial))
    return size;
  throw InputError(
      fmt::format("--mesh {} is not a mesh size. Give the cells along and across the "
                  "filament, such as --mesh 96x48.",
                  excerpt(text)));
}

struct Listener : Monitor {
  void warn(const Warning& warning) override { heard.push_back(warning); }
  Warnings heard;
};

Json encode_limit(const Result& limit) {
  Json entries = encode_observables(limit.parameters, limit.observables, Role::primary);
  entries.update(encode_observables(limit.parameters, limit.observables, Role::derived));
  return entries;
}

}  // namespace

void execute(const Case& problem, const SolveOptions& options, Front& front) {
  SolveRequest request{.specification = problem.specification,
                       .tolerance = options.tolerance,
                       .sensitivity = options.sensitivity,
                       .profiles = front.needs_profiles(),
                       .scans = front.read(options.scans)};
  if (options.mesh) request.mesh = read_mesh(*options.mesh);
  Json of_target = Json::object();
  request.target = read_target(options.target, front, of_target);
  request = checked(request, front.processes());
  const auto& [specification, tolerance, mesh, target, sensitivity, profiles, scans] = request;
  Json settings =
      mesh ? Json{{"mesh", {mesh->axial, mesh->radial}}} : Json{{"tolerance", *tolerance}};
  if (sensitivity) settings["sensitivity"] = true;
  settings.update(of_target);
  add_scan_settings(settings, scans);
  Json summary = front.start_summary(problem.title, specification.resolve(), settings);
  if (!front.begin(problem.name, summary, {})) return;

  const Solution solution = solve(request, front.processes());
  const Result& result = solution.result;
  if (target) {
    add_parameters(summary, result.parameters);
    summary["target"] = encode_target(*target, *solution.adjusted);
  }
  add_result(summary, result);
  const std::optional<Result> limit =
      options.with_limit ? well_mixed_limit(result.parameters, *tolerance, false, front)
                         : std::nullopt;
  summary["well_mixed"] = limit ? encode_limit(*limit) : Json::object();
  const auto draw = [&] {
    Listener listener;  // the front has closed the summary
    const std::optional<Result> drawn_limit =
        limit ? well_mixed_limit(result.parameters, *request.tolerance, true, listener)
              : std::nullopt;
    // No picture can tell a mesh that is shared out from the converged result.
    const bool shared_out = result.profiles.first_row.has_value();
    return std::vector<Gallery>{
        {"",
         steady_figures(shared_out ? solution.converged.with_rough_profiles() : result,
                        drawn_limit ? &*drawn_limit : nullptr),
         listener.heard}};
  };
  front.finish(std::move(summary), solution.seconds,
               {.profiles = &result.profiles, .galleries = draw});
  front.show_levels(result, mesh ? std::span<const Level>() : solution.converged.ladder().levels());
}

void execute(const Case& problem, const ExactOptions& options, Front& front) {
  const Parameters p = with_infinite_D_B(problem.specification.resolve());
  require_paper_model(p, "the closed form");
  const ScanRequest scans = front.read(options.scans);
  require_possible(p, scans);
  Json settings = Json::object();
  add_scan_settings(settings, scans);
  Json summary = front.start_summary(problem.title, p, settings);
  if (!front.begin(problem.name, summary, {})) return;

  const Stopwatch stopwatch;
  const Result result = solve_exactly(p, scans, front.needs_profiles());
  add_result(summary, result);
  const auto draw = [&] { return std::vector<Gallery>{{"", steady_figures(result, nullptr)}}; };
  front.finish(std::move(summary), stopwatch.seconds(),
               {.profiles = &result.profiles, .galleries = draw});
  front.show(p, result.profiles, {0, 1, "steady state"});
}

}  // namespace filapol
