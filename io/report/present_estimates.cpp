#include <cmath>

#include <fmt/format.h>

#include "io/report/present_parts.h"

namespace filapol {

std::vector<std::string> estimate_row(const std::string& name, const Json& entry,
                                      const PrintedEstimate& printed) {
  return {name, printed.value, printed.error.empty() ? "" : "± " + printed.error,
          pretty_unit(entry.at("unit").get<std::string>())};
}

void add_note_if_not_finite(const std::string& name, const Json& entry,
                            std::vector<std::string>& notes) {
  if (!entry.contains("note")) return;
  notes.push_back(fmt::format("{} is {}: {}.", name,
                              entry["value"] == "undefined" ? "undefined" : "infinite",
                              entry["note"].get<std::string>()));
}

void add_accuracy_notes(const Json& summary, std::vector<std::string>& notes) {
  const Json& accuracy = summary["accuracy"];
  std::vector<std::string> floors;
  for (const auto& [name, floor] : accuracy["absolute_floors"].items()) {
    const Json& observable = summary["observables"].at(name);
    const auto [value, error] = decode_estimate(observable);
    if (error > accuracy["tolerance"].get<double>() * std::abs(value) &&
        error <= decode_number(floor)) {
      floors.push_back(fmt::format("{} {} {}", name, format_number(decode_number(floor), 2),
                                   pretty_unit(observable["unit"].get<std::string>())));
    }
  }
  if (!floors.empty()) {
    notes.push_back(
        fmt::format("Too near zero for a relative tolerance, and held to an absolute "
                    "floor instead: {}.",
                    fmt::join(floors, ", ")));
  }
  if (!accuracy["met"]) {
    notes.push_back(
        fmt::format("The tolerance was missed for {}. This is the best result within "
                    "reach, and its errors still apply.",
                    fmt::join(accuracy["missed"].get<std::vector<std::string>>(), ", ")));
  }
}

}  // namespace filapol
