#include "frontend/fitted_case.h"

#include "io/input/fit_file.h"
#include "io/input/settings.h"
#include "io/store/file_names.h"

namespace filapol {

bool names_a_fit(const std::string& name, bool has_spread, Input& input) {
  const std::filesystem::path path = name;
  if (path.extension() == ".h5") return input.files.is_file(path);
  if (!input.files.is_file(path / result_file_name) || !input.files.is_file(path / "fit.toml"))
    return false;
  const bool names_a_case =
      input.files.is_file(name + ".toml") || std::ranges::count(shipped_case_names(), name) > 0;
  return !(has_spread && names_a_case);
}

const FitReport& require_fit(const AnyReport& result) {
  if (const auto* fit = result.as<FitReport>()) return *fit;
  throw InputError(fmt::format("a result of {} cannot stand for a case. Give a case, or a fit.",
                               result.command()));
}

Case best_case(const FitReport& fit, std::optional<std::size_t> condition) {
  Case best{"fit", fit.title + ", as fitted", Specification(fit.resolved_cell()),
            fit.inherited_warnings()};
  if (!condition) return best;
  const auto& [name, found] = fit.fit.conditions.begin()[std::ptrdiff_t(*condition)];
  best.title = name_within(best.title, name);
  best.specification = Specification(fit.cell.with(found.cell));
  return best;
}

void set_fit(Command& command, const std::shared_ptr<const AnyReport>& result,
             std::span<const Argument> changes, Input& input) {
  const FitReport& fit = require_fit(*result);
  command.set_case(completed(best_case(fit), changes, input.quantities), input);
  std::get<UncertaintyRequest>(command.request).fit = {
      result, reload_fit(fit.files, input.quantities).problem,
      read_changes(fit.network(), changes, input.quantities)};
}

}  // namespace filapol
