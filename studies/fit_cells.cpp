// What the cells of a data set say by themselves, for the report of a fit.
#include <fmt/format.h>

#include "studies/fit_search.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The verdict on a data set with several cells. Each cell is allowed its own rates and brightness.
void judge_cells(FittedData& entry, const CellFindings& cells) {
  const double chance = std::fmin(cells.residuals.chance, 1);
  if (std::isnan(cells.residuals.chance) && entry.files.empty()) return;
  entry.probability = std::min(1.0, 2 * std::min(chance, cells.chance_of_pull));
  entry.described = entry.probability >= unlikely;
  const std::string subject =
      fmt::format("the {} cells of '{}'", cells.fits.size(), excerpt(entry.name));
  if (entry.described) {
    entry.verdict =
        std::isnan(cells.residuals.chance)
            ? fmt::format("The model was not tested on {}, since they cannot be fitted one by one.",
                          subject)
            : fmt::format(
                  "The model describes {}: fitted one by one, they do not miss it in any common "
                  "way.",
                  subject);
    return;
  }
  entry.verdict = fmt::format(
      "The model does not describe {}: {}, and chance gives that with a probability of {}.",
      subject,
      chance < cells.chance_of_pull
          ? "even fitted one by one, they miss it in the same way"
          : "they agree in asking for other values than the rest of the fit allows",
      format_chance(entry.probability));
}

}  // namespace

void describe_cells(FittedData& entry, const CellFindings& cells) {
  Named<std::vector<Estimate>> logarithms;
  for (const OwnFit& own : cells.fits) {
    FittedCell& cell = entry.cells.emplace_back(FittedCell{own.name});
    if (!own.has_succeeded()) continue;
    const Unknowns unknowns(own.problem);
    for (std::size_t n = 0; const auto [value, error] : own.estimates()) {
      const Unknown& unknown = unknowns[n++];
      if (unknown.nuisance) {
        cell.adjustments[unknown.name] = {
            value, error, std::string(unit_of(*unknown.nuisance, own.problem.data[0].experiment))};
        continue;
      }
      cell.parameters[unknown.name] = {
          value, error, std::string(own.problem.base.network().key(unknown.name).kind.unit)};
      if (std::isfinite(error) && value != 0)
        logarithms[unknown.name].push_back({std::log(std::abs(value)), error / std::abs(value)});
    }
  }
  for (const auto& [key, all] : logarithms) {
    if (all.size() > 1) entry.scatter[key] = std::exp(scatter_beyond_errors(all));
  }
  judge_cells(entry, cells);
}

}  // namespace filapol
