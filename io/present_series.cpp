// The commands that give a list of results.

#include <fmt/format.h>

#include "io/present_parts.h"
#include "io/text.h"
#include "model/specification.h"

namespace filapol {
namespace {

std::string with_unit(std::string_view name, std::string_view unit) {
  return unit == "1" ? std::string(name) : fmt::format("{} ({})", name, unit_symbols(unit));
}

void add_estimate_headers(Table& table, std::span<const Observable> shown) {
  for (const Observable id : shown) {
    table.alignment += "rl";
    table.header.insert(table.header.end(), {with_unit(info(id).name, info(id).unit), ""});
  }
}

void add_estimate_cells(std::vector<std::string>& row, const Json& observables,
                        std::span<const Observable> shown, int digits) {
  for (const Observable id : shown) {
    PrintedEstimate printed;
    if (observables.contains(info(id).name))
      printed = format_bounded(decode_estimate(observables[info(id).name]), digits);
    row.insert(row.end(), {printed.value, printed.error.empty() ? "" : "± " + printed.error});
  }
}

void note_if_abridged(const Json& summary, const std::string& key, std::string_view file,
                      Section& section) {
  if (summary.at(key).size() == summary.at("listed")) return;
  section.notes.push_back(fmt::format("These are {} of the {} {}. {} and --json have them all.",
                                      summary[key].size(), summary["listed"].dump(), key, file));
}

}  // namespace

Document present_sweep(const Json& summary) {
  const Json& settings = summary.at("settings");
  const bool exact = settings.at("method") == "exact";
  constexpr std::array shown{Observable::polarization, Observable::flux, Observable::power};
  Section section;
  Table& table = section.table;
  for (const std::string key : settings.at("varied")) {
    table.alignment += 'r';
    table.header.push_back(with_unit(key, key_named(key).kind.unit));
  }
  add_estimate_headers(table, shown);
  table.alignment += 'l';
  table.header.emplace_back();
  for (const Json& point : summary.at("points")) {
    std::vector<std::string>& row = table.rows.emplace_back();
    for (const Json& value : point.at("varied")) row.push_back(format_number(decode_number(value)));
    add_estimate_cells(row, point.at("observables"), shown,
                       exact ? 10 : digits_for(settings.at("tolerance")));
    std::vector<std::string> remarks;
    for (const Json& label : point.value("labels", Json::object()))
      remarks.push_back(excerpt(label.get<std::string>()));
    if (point.at("status") != "ok") remarks.push_back(point.at("status"));
    row.push_back(fmt::format("{}", fmt::join(remarks, ", ")));
  }
  note_if_abridged(summary, "points", "sweep.csv", section);
  for (const Json& failure : summary.at("failures").at("first")) {
    section.notes.push_back(fmt::format("Point {}: {}", failure.at("point").dump(),
                                        failure.at("reason").get<std::string>()));
  }
  const int failures = summary["failures"].at("count");
  return {.lead = fmt::format(
              "A sweep of {} points, {}. {}", summary.at("listed").dump(),
              exact ? "from the closed form for D_B → ∞"
                    : "each to a tolerance of " + format_number(settings.at("tolerance")),
              failures > 0 ? fmt::format("{} FAILED.", failures) : "All succeeded."),
          .sections = {section}};
}

}  // namespace filapol
