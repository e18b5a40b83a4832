#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/report/tables.h"
#include "model/specification.h"

namespace filapol {
namespace {

std::string name_at(const Json& summary, std::size_t result) {
  return excerpt(summary.at("results").at(result).at("name").get<std::string>(), 40);
}

std::string heading_for(const std::string& name) {
  if (name == "time") return "time (s)";
  if (name == "bleach") return "bleach (µm)";
  const bool is_key = std::ranges::count(all_keys(), name, &Key::name) > 0;
  return is_key ? with_unit(name, key_named(name).kind.unit) : name;
}

std::string cell_of(const Json& value, int digits) {
  if (value.is_number()) return format_number(value, digits);
  if (value.is_array()) return cell_of(value.at(0), digits) + " to " + cell_of(value.at(1), digits);
  return value.is_null() ? "–" : value.is_boolean() ? "yes" : value.get<std::string>();
}

Section difference_section(const Json& summary) {
  Section section{"What differs", "", {"l", {""}}};
  const std::size_t count = summary.at("results").size();
  for (std::size_t n = 0; n < count; ++n) {
    add_heading(section.table, name_at(summary, n));
    if (n > 0) add_heading(section.table, "");
  }
  for (const auto& [name, values] : summary.at("differences").items()) {
    int digits = 7;  // or as many as tell the values apart
    const auto looks_alike = [&, &values = values](const Json& value) {
      return value != values[0] && cell_of(value, digits) == cell_of(values[0], digits);
    };
    while (digits < 17 && std::any_of(values.begin(), values.end(), looks_alike)) ++digits;
    auto& row = section.table.rows.emplace_back(1, heading_for(name));
    for (std::size_t n = 0; n < count; ++n) {
      row.push_back(cell_of(values.at(n), digits));
      const bool has_ratio = values[n].is_number() && values[0].is_number() && values[0] != 0 &&
                             values[n] != values[0];
      if (n > 0)
        row.push_back(
            has_ratio ? "× " + format_number(values[n].get<double>() / values[0].get<double>(), 4)
                      : "");
    }
  }
  section.notes.emplace_back(section.table.rows.empty()
                                 ? "The cells have the same shape and the same parameters."
                                 : "All other parameters are the same, or span the same range.");
  return section;
}

/// The results that have an entry in any of some lists.
std::vector<std::size_t> results_in(const std::vector<Json>& lists) {
  std::vector<std::size_t> present;
  for (std::size_t n = 0; !lists.empty() && n < lists[0].size(); ++n) {
    if (std::ranges::any_of(lists, [&](const Json& list) { return !list.at(n).is_null(); }))
      present.push_back(n);
  }
  return present;
}

/// A row for each list of values, with a column for each result and for its ratio.
void add_value_columns(TextTable& table, const Json& summary, const std::vector<Json>& values,
                       const std::vector<Json>& ratios, bool at_last_frames) {
  const std::vector<std::size_t> present = results_in(values);
  for (const std::size_t n : present) {
    const Json& result = summary.at("results").at(n);
    const bool timed = at_last_frames && result.contains("time");
    add_estimate_heading(
        table, name_at(summary, n) +
                   (timed ? fmt::format(" at {} s", format_number(result["time"], 4)) : ""));
    if (n != present[0]) add_estimate_heading(table, name_at(summary, n) + ": ratio");
    for (std::size_t row = 0; row < values.size(); ++row) {
      const auto printed = [&](const Json& entry) {
        if (entry.is_null()) return PrintedEstimate{};
        return result.at("command") == "simulate" ? format_statistical(decode_estimate(entry))
                                                  : format_bounded(decode_estimate(entry), 5);
      };
      add_estimate_cells(table.rows[row], printed(values[row][n]));
      const bool is_first = results_in({values[row]}).at(0) == n;
      if (n != present[0])
        add_estimate_cells(table.rows[row], printed(is_first ? Json() : ratios[row].at(n)));
    }
  }
}

Section value_section(const Json& summary) {
  Section section{"Observables", "Each ratio is to the first value in its row.", {"l", {""}}};
  std::vector<Json> values;
  std::vector<Json> ratios;
  for (const auto& [name, entries] : summary.at("values").items()) {
    section.table.rows.push_back({with_unit(name, info(observable_named(name).value()).unit)});
    values.push_back(entries);
    ratios.push_back(summary.at("ratios").at(name));
  }
  if (results_in(values).size() < 2) return {};
  add_value_columns(section.table, summary, values, ratios, true);
  const Json& results = summary.at("results");
  if (std::any_of(results.begin(), results.end(),
                  [](const Json& result) { return result.at("command") == "simulate"; }))
    section.notes.emplace_back(
        "The ± of a Monte Carlo, and of a ratio with one, is a standard error and no bound.");
  return section;
}

/// Of an observable or a key. One for a key that is the same throughout is empty.
Section match_section(const Json& summary, const std::string& name) {
  const auto id = observable_named(name);
  Section section{
      (id ? capitalised(with_unit(name, info(*id).unit)) : heading_for(name)) + ", point by point",
      "",
      {"l", {"at"}}};
  std::vector<Json> values;
  std::vector<Json> ratios;
  for (const Json& match : summary.value("matches", Json::array())) {
    if (!match.at("values").contains(name)) continue;
    std::vector<std::string> place;
    for (const auto& [key, value] : match.at("at").items())
      place.push_back(heading_for(key) + " = " + cell_of(value, 6));
    section.table.rows.push_back({fmt::format("{}", fmt::join(place, ", "))});
    values.push_back(match["values"][name]);
    ratios.push_back(match.at("ratios").at(name));
  }
  const auto is_uniform = [](const Json& entries) {
    return std::set(entries.begin(), entries.end()).size() <=
           1 + std::size_t(std::ranges::count(entries, Json()) > 0);
  };
  if (!id && std::ranges::all_of(values, is_uniform)) return {};
  add_value_columns(section.table, summary, values, ratios, false);
  if (!values.empty()) note_if_abridged(summary, "matches", "comparison.csv", section);
  return section;
}

Section range_section(const Json& summary) {
  Section section{"Under uncertainty",
                  "The median, and the range of 95% of the values. The observables above are of "
                  "the central cells.",
                  {"l", {""}}};
  for (const Observable id : headline_observables)
    add_heading(section.table, with_unit(info(id).name, info(id).unit));
  for (std::size_t n = 0; n < summary.at("results").size(); ++n) {
    const Json& result = summary["results"][n];
    if (!result.contains("quantiles")) continue;
    auto& row = section.table.rows.emplace_back(1, name_at(summary, n));
    for (const Json& quantiles : result["quantiles"]) {
      const auto at = [&](const char* level) {
        return format_rough(decode_estimate(quantiles.at(level)));
      };
      row.push_back(fmt::format("{} ({} to {})", at("50"), at("2.5"), at("97.5")));
    }
  }
  return section;
}

Section fit_section(const Json& summary) {
  Section section{
      "What the data allow", "The best value of each fit, and its 95% interval.", {"l", {""}}};
  const Json& results = summary.at("results");
  Json all = Json::object();
  for (const Json& result : results) all.update(result.value("fitted", Json::object()));
  for (const auto& [name, finding] : all.items())
    section.table.rows.push_back({with_unit(name, finding.at("unit").get<std::string>())});
  for (std::size_t n = 0; n < results.size(); ++n) {
    if (!results[n].contains("fitted")) continue;
    add_heading(section.table, name_at(summary, n));
    for (std::size_t row = 0; const auto& [name, unused] : all.items()) {
      std::string& cell = section.table.rows[row++].emplace_back("–");
      const Json finding = results[n]["fitted"].value(name, Json());
      if (finding.is_null()) continue;
      const std::string verdict = finding.at("verdict");
      cell = fmt::format("{} ({}){}", cell_of(finding.at("value"), 3),
                         cell_of(finding.at("interval"), 3),
                         verdict == "determined" ? "" : ", " + verdict);
    }
  }
  return section;
}

Section source_section(const Json& summary) {
  Section section{"The results"};
  for (const Json& result : summary.at("results")) {
    const auto text = [&](const char* key) {
      return result.at(key).is_null() ? "" : result[key].get<std::string>();
    };
    section.notes.push_back(fmt::format("{}: {}. {} From: {}", text("name"), text("title"),
                                        text("drives"), text("command_line")));
  }
  return section;
}

}  // namespace

Document present_comparison(const Json& summary) {
  Document document{
      .lead = fmt::format("A comparison of {} stored results.", summary.at("results").size()),
      .sections = {difference_section(summary)}};
  std::vector sections{value_section(summary), fit_section(summary), range_section(summary)};
  Json listed = Json::object();
  for (const Json& match : summary.value("matches", Json::array()))
    listed.update(match.at("values"));
  for (const auto& [name, unused] : listed.items())
    sections.push_back(match_section(summary, name));
  std::ranges::copy_if(sections, std::back_inserter(document.sections),
                       [](const Section& section) { return !section.table.rows.empty(); });
  if (document.sections.size() == 1)
    document.lead +=
        " They have no point in common, so there are no ratios. The report draws them together.";
  document.sections.push_back(source_section(summary));
  return document;
}

}  // namespace filapol
