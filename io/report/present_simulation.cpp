#include <cmath>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/report/present.h"

namespace filapol {

Document present_simulation(const Json& summary) {
  const Json& settings = summary.at("settings");
  const Json& run = summary.at("simulation");
  const std::string walk = settings.at("method") == "fast"
                               ? "the fast walk"
                               : fmt::format("the paper's walk (steps of {} s, layers of {} µm)",
                                             format_number(settings.at("time_step")),
                                             format_number(settings.at("layer")));
  const std::string lead = fmt::format(
      "Monte Carlo with {}, seed {}: {} s simulated by {} walkers, of which {} s "
      "were burn-in. Errors are one standard error.",
      walk, settings.at("seed").dump(), format_number(run.at("duration"), 3),
      settings.at("walkers").dump(), format_number(run.at("burn_in"), 3));
  Section section{.table = {"lrllrr", {"", "value", "error", "unit", "solver", "z-score"}}};
  for (const auto& [name, entry] : summary.at("observables").items()) {
    const Json& solver = summary.at("solver").at(name);
    const double z = decode_number(solver.at("z_score"));
    std::vector<std::string> row =
        estimate_row(name, entry, format_statistical(decode_estimate(entry)));
    row.push_back(format_bounded(decode_estimate(solver), 6).value);
    row.push_back(std::isfinite(z) ? fmt::format("{:+.1f}", z) : "");
    section.table.rows.push_back(row);
    add_note_if_not_finite(name, entry, section.notes);
  }
  for (const auto& [name, entry] : summary.at("derived").items())
    section.table.rows.push_back(
        estimate_row(name, entry, format_statistical(decode_estimate(entry))));
  if (!run.at("reliable"))
    section.notes.emplace_back("Caution: these errors and z-scores cannot be trusted yet.");
  if (summary.contains("accuracy")) add_accuracy_notes(summary, section.notes);
  return {.lead = lead, .sections = {section}};
}

}  // namespace filapol
