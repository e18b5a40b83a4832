#include <fmt/format.h>

#include "io/report/present.h"

namespace filapol {
namespace {

Section scan_section(const std::string& compartment, const Json& scan, int digits) {
  constexpr std::size_t most_rows = 25;
  const double blur = scan.at("blur");
  Section section{
      "Scan of the " + compartment,
      blur > 0 ? fmt::format("Per protein, under a blur of {} µm.", format_number(blur))
               : "Per protein, without blur.",
      {"rrl",
       {compartment == "membrane" ? "x (µm)" : "z (µm)",
        fmt::format("density ({})", unit_symbols(scan.at("unit").get<std::string>())), ""}}};
  const std::size_t count = scan.at("position").size();
  const std::size_t stride = (count + most_rows - 1) / most_rows;
  for (std::size_t n = 0; n < count; ++n) {
    if (n % stride != 0 && n + 1 != count) continue;
    const auto [value, error] = format_bounded(
        {decode_number(scan.at("value").at(n)), decode_number(scan.at("error").at(n))}, digits);
    section.table.rows.push_back(
        {format_number(scan["position"][n]), value, error.empty() ? "" : "± " + error});
  }
  if (stride > 1) {
    section.notes.push_back(
        fmt::format("These are {} of the {} positions. scans.csv and --json have them all.",
                    section.table.rows.size(), count));
  }
  return section;
}

}  // namespace

void add_scan_sections(const Json& summary, Document& document) {
  if (!summary.contains(Json::json_pointer("/settings/scans"))) return;
  if (summary.contains("listed")) {
    document.sections.front().notes.emplace_back(
        "The scans are in the report, in scans.csv and in --json.");
    return;
  }
  const int digits =
      digits_for(summary.value(Json::json_pointer("/profile_accuracy/tolerance"), 1e-8));
  for (const auto& [compartment, scan] : summary.at("scans").items())
    document.sections.push_back(scan_section(compartment, scan, digits));
  if (summary.contains("mesh") && !summary.contains("accuracy"))
    document.sections.back().notes.emplace_back(
        "Scans are converged, and do not depend on the fixed mesh.");
}

}  // namespace filapol
