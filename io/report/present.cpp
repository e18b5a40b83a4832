#include "io/report/present.h"

#include <fmt/format.h>

#include "io/report/present_parts.h"
#include "io/store/remarks.h"

namespace filapol {
namespace {

Document present_results(const Json& summary) {
  const Json& command = summary.at("command");
  if (command == "simulate") return present_simulation(summary);
  if (command == "evolve") return present_evolution(summary);
  if (command == "sweep") return present_sweep(summary);
  if (command == "converge") return present_convergence(summary);
  if (command == "validate") return present_validation(summary);
  return present_steady(summary);
}

}  // namespace

Document present(const Json& summary) {
  Document document = present_results(summary);
  document.title = summary.at("title");
  if (summary.contains("drives")) document.drives = summary["drives"];
  for (const Warning& warning : warnings_in(summary)) document.warnings.push_back(warning.message);
  if (summary.contains("parameters")) {
    std::ranges::move(present_parameters(summary), std::back_inserter(document.sections));
  }
  document.command = summary.value("command_line", "");
  document.credit = fmt::format(
      "Computed by filapol {}, for the model of Wierenga & ten Wolde, arXiv:2104.15065.",
      summary.at("program_version").get<std::string>());
  return document;
}

}  // namespace filapol
