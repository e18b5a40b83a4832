#include <charconv>

#include <fmt/format.h>

#include "app/commands.h"
#include "io/save.h"
#include "io/text.h"
#include "model/errors.h"
#include "solver/steady.h"
#include "validation/closed_form.h"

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

Json well_mixed_limit(const Parameters& p) {
  const Estimates limit = closed_form_observables(p);
  Json entries = encode_observables(p, limit, Role::primary);
  entries.update(encode_observables(p, limit, Role::derived));
  return entries;
}

}  // namespace

ExitStatus execute(const SolveOptions& options, Run& run) {
  const Case problem = run.load_case();
  const Parameters p = problem.specification.resolve();
  const std::optional mesh = options.mesh ? std::optional(read_mesh(*options.mesh)) : std::nullopt;
  const double tolerance = options.tolerance.value_or(default_tolerance);
  Json summary = run.start_summary(
      problem.title, p,
      mesh ? Json{{"mesh", {mesh->axial, mesh->radial}}} : Json{{"tolerance", tolerance}});
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;

  const Stopwatch stopwatch;
  const Result result = mesh ? solve_steady_on(p, *mesh, run.processes())
                             : solve_steady(p, tolerance, run.processes());
  const double seconds = stopwatch.seconds();

  add_result(summary, result);
  summary["well_mixed"] = well_mixed_limit(p);
  summary["timing"] = {{"compute_seconds", seconds}};
  return run.finish(summary,
                    [&](const auto& folder) { save_steady(folder, summary, result.profiles); });
}

}  // namespace filapol
