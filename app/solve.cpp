#include <charconv>

#include <fmt/format.h>

#include "app/commands.h"
#include "exact/closed_form.h"
#include "io/base/text.h"
#include "io/input/settings.h"
#include "io/report/present_parts.h"
#include "io/report/steady_figures.h"
#include "model/errors.h"
#include "solver/steady/fixed_mesh.h"
#include "solver/steady/steady.h"
#include "studies/target.h"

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

/// The same case at D_B → ∞. The closed form's profiles are slow, and left until they are drawn.
/// It is only a comparison, which must not cost the result.
std::optional<Result> well_mixed_limit(Parameters p, double tolerance, Run& run) {
  p.D_B = std::numeric_limits<double>::infinity();
  try {
    if (has_exclusion(p)) return solve_steady(p, tolerance, Communicator::self());
    return Result{p, closed_form_observables(p)};
  } catch (const std::runtime_error& error) {
    run.warn({"limit_missing",
              fmt::format("the comparison with D_B → ∞ is left out: {}", error.what())});
    return std::nullopt;
  }
}

Json encode_limit(const Result& limit) {
  Json entries = encode_observables(limit.parameters, limit.observables, Role::primary);
  entries.update(encode_observables(limit.parameters, limit.observables, Role::derived));
  return entries;
}

Target read_target(const SolveOptions& options, Run& run) {
  const auto [name, text] = split_assignment(*options.target, "--target", "polarization=12");
  std::vector<std::string_view> names;
  for (const ObservableInfo& entry : observable_table) {
    if (entry.role != Role::budget && !is_transient(entry.id)) names.push_back(entry.name);
  }
  const std::size_t position = find_name(name, names);
  if (position == names.size()) {
    throw InputError(fmt::format("--target: unknown observable '{}'; {}", excerpt(name),
                                 suggestion(name, names)));
  }
  const ObservableInfo& observable =
      *std::ranges::find(observable_table, names[position], &ObservableInfo::name);
  const auto plain = [](std::string_view unit) {
    return replace_all(replace_all(std::string(unit), "k_BT/", "1/"), "k_B/", "1/");
  };
  const std::string unit = plain(observable.unit);
  const std::string meaning =
      unit == "1" ? std::string(kind::number.name) : fmt::format("in {}", observable.unit);
  const double value = *run.read("--target", plain(text), {observable.dimension, meaning, unit});
  if (!std::isfinite(value)) throw InputError("--target needs a finite value.");
  return {observable.id, value, require_key(*options.adjust, "--adjust").name};
}

/// The case, with some copies to start from if the search is to find their number.
Specification starting_point(const Specification& specification,
                             const std::optional<Target>& target) {
  if (!target) return specification;
  const bool lacks_copies =
      key_named(target->adjusted).parameter == "copies" && !specification.sets("copies");
  Specification start =
      lacks_copies ? specification.with(std::array{Setting{"copies", 1e4}}) : specification;
  if (target->observable == Observable::tip_occupancy && !has_exclusion(start.resolve()))
    throw InputError(
        "--target: only exclusion has a tip_occupancy. Give the case copies and a capacity.");
  return start;
}

/// Moves the summary's parameters to where the target is met.
void meet_target(const Target& target, const Specification& specification, double tolerance,
                 Json& summary) {
  const Estimate found = find_target(specification, target, [&](const Parameters& p) {
    Result result = SteadyState(p, tolerance, Communicator::self()).observables();
    result.observables = with_cell_totals(p, result.observables);
    return result;
  });
  add_parameters(summary,
                 specification.with(std::array{Setting{target.adjusted, found.value}}).resolve());
  summary["target"] = {{"observable", info(target.observable).name},
                       {"value", target.value},
                       {"adjusted",
                        {{"name", target.adjusted},
                         {"value", found.value},
                         {"error", encode_number(found.error)},
                         {"unit", unit_symbols(key_named(target.adjusted).kind.unit)}}}};
}

}  // namespace

ExitStatus execute(const SolveOptions& options, Run& run) {
  const Case problem = run.load_case();
  const std::optional mesh = options.mesh ? std::optional(read_mesh(*options.mesh)) : std::nullopt;
  const std::optional target =
      options.target ? std::optional(read_target(options, run)) : std::nullopt;
  const Specification specification = starting_point(problem.specification, target);
  const double tolerance = options.tolerance.value_or(default_tolerance(specification.resolve()));
  require_sensible(tolerance);
  if (mesh) require_feasible(specification.resolve(), *mesh, run.processes());
  Json settings =
      mesh ? Json{{"mesh", {mesh->axial, mesh->radial}}} : Json{{"tolerance", tolerance}};
  if (options.sensitivity) settings["sensitivity"] = true;
  if (target) settings.update({{"target", *options.target}, {"adjust", target->adjusted}});
  Json summary = run.start_summary(problem.title, specification.resolve(), settings);
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;

  const Stopwatch stopwatch;
  if (target) meet_target(*target, specification, tolerance, summary);
  const Parameters p = decode_parameters(summary["parameters"]);
  const SteadyState steady(p, mesh ? reference_tolerance(p, *mesh) : tolerance, run.processes(),
                           options.sensitivity);
  Result result =
      mesh ? solve_on_mesh(*mesh, steady.with_profiles(), run.processes()) : steady.observables();
  const double seconds = stopwatch.seconds();
  if (!mesh && (!run.options().no_files || run.watcher().active())) result = steady.with_profiles();

  add_result(summary, result);
  std::optional<Result> limit = well_mixed_limit(p, tolerance, run);
  summary["well_mixed"] = limit ? encode_limit(*limit) : Json::object();
  summary["timing"] = {{"compute_seconds", seconds}};
  const bool shared_out = result.profiles.first_row.has_value();
  const auto draw = [&] {
    if (limit && !has_exclusion(p)) limit = closed_form(p);
    // No picture can tell a mesh that large from the converged result.
    return std::vector<Gallery>{{"", steady_figures(shared_out ? steady.with_profiles() : result,
                                                    limit ? &*limit : nullptr)}};
  };
  const ExitStatus status = run.finish(summary, {.profiles = &result.profiles, .galleries = draw});
  run.watcher().show_levels(result, mesh ? std::span<const Level>() : steady.ladder().levels());
  return status;
}

}  // namespace filapol
