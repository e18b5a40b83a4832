#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/commands/fit_summary.h"
#include "io/store/fit_entries.h"

namespace filapol {
namespace {

void warn_of_parameters(const Json& fit, Warnings& warnings) {
  std::vector<std::string> open;
  for (const auto& [name, entry] : fitted_keys(fit)) {
    if (!entry->at("determined")) open.push_back(name);
  }
  if (!open.empty()) {
    std::vector<std::string> combinations;
    for (const FitEntry& combination : named_entries(fit.at("combinations")))
      combinations.push_back(combination.name);
    warnings.push_back(
        {"not_determined",
         fmt::format("the data do not determine {}{}. The best fit is one of many. Fix what is "
                     "known from elsewhere, or add another kind of measurement.",
                     fmt::join(open, " or "),
                     combinations.empty()
                         ? ""
                         : fmt::format(" singly, only {}", fmt::join(combinations, " and ")))});
  }
  for (const auto& entries : {fitted_keys(fit), fitted_adjustments(fit)}) {
    for (const auto& [name, entry] : entries) {
      if (!entry->value("on_bound", false)) continue;
      warnings.push_back({"on_bound", fmt::format("the best value of {} sits on its bound, {}. If "
                                                  "it may lie beyond, widen the bounds.",
                                                  name, format_number(entry->at("value")))});
    }
  }
}

void warn_of_data(const DataSet& data, const FittedCurve& curve, const Json& entry,
                  Warnings& warnings) {
  const std::string name = excerpt(data.name);
  if (!entry.at("described")) {
    std::string verdict = entry.at("verdict");
    verdict[0] = 't';
    warnings.push_back(
        {"poor_fit",
         verdict + " The intervals assume that the model is right, so they are too narrow."});
  }
  if (!curve.met)
    warnings.push_back(
        {"profiles_missed",
         fmt::format("no mesh within reach makes the model of '{}' as good as was asked.", name)});
  if (curve.model_error > 1) {
    warnings.push_back(
        {"model_error",
         fmt::format(
             "'{}' is so precise that the model's numerical error could move the result by up to "
             "{} standard errors. To trust the last digits, pass a smaller --tolerance.",
             name, format_number(curve.model_error, 2))});
  }
  if (curve[Nuisance::scale] == 0) {
    warnings.push_back(
        {"scale_zero", fmt::format("the model resembles '{}' so little that its best scale is 0. "
                                   "Check the columns, the kind and the case.",
                                   name)});
  }
  if (!data.experiment.is_scan()) {
    std::ranges::move(bleach_warnings(curve.cell, data.experiment.bleach),
                      std::back_inserter(warnings));
    return;
  }
  const auto [low, high] = field_of_view(data.experiment, curve.cell, curve[Nuisance::blur]);
  const double beyond = std::max(low - data.position.front() + curve[Nuisance::shift],
                                 data.position.back() - curve[Nuisance::shift] - high);
  if (beyond > 0.01 * (high - low)) {
    warnings.push_back(
        {"outside_cell",
         fmt::format("at the best fit, '{}' reaches {} µm beyond the cell, where the model stays "
                     "as it is at the end. Check `shift` and the cell's size, or give `range`.",
                     name, format_number(beyond, 2))});
  }
}

void warn_of_search(const SearchRecord& search, Warnings& warnings) {
  const auto starts = std::ssize(search.start_rises);
  if (search.gain_by_profiling > 0) {
    warnings.push_back(
        {"better_optimum",
         fmt::format("profiling found a better optimum than any start, by {} in χ², and that is "
                     "the result. There may be others: try more --starts.",
                     format_number(search.gain_by_profiling, 3))});
  }
  if (starts > 1 && 2 * search.agreeing <= starts) {
    warnings.push_back(
        {"starts_disagree",
         fmt::format("the starts disagree: {} of {} reached the best fit. A better one may have "
                     "been missed. Try more --starts, or narrower bounds.",
                     search.agreeing, starts)});
  }
  if (!search.converged) {
    warnings.push_back(
        {"not_converged",
         "the optimiser stopped before it reached a minimum, so the result is only the best point "
         "found. Fit again with best.toml as the base, or with fewer free numbers."});
  }
}

}  // namespace

Warnings fit_warnings(const FitProblem& problem, const Fit& found, const Json& encoded) {
  Warnings warnings;
  for (std::size_t set = 0; set < problem.data.size(); ++set)
    warn_of_data(problem.data[set], found.curves[set], encoded.at("data").at(set), warnings);
  warn_of_parameters(encoded, warnings);
  warn_of_search(found.search, warnings);
  return warnings;
}

}  // namespace filapol
