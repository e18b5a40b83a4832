#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string name_at(const CompareReport& report, std::size_t result) {
  return excerpt(report.results.at(result).name, 40);
}

/// A comparison does not keep the networks of its results, and so knows only the paper's units.
bool has_paper_keys(const CompareReport& report) {
  return std::ranges::all_of(report.results, [](const ComparedResult& result) {
    return std::ranges::all_of(paper_parameters, [&](const ParameterInfo& parameter) {
      return result.parameters.contains(parameter.name);
    });
  });
}

bool names_a_key(const CompareReport& report, const std::string& name) {
  const auto has_it = [&](const ComparedResult& result) {
    return result.parameters.contains(name);
  };
  return std::ranges::any_of(report.results, has_it) ||
         (has_paper_keys(report) &&
          std::ranges::count(Network::paper()->keys, name, &Key::name) > 0);
}

std::string heading_for(const CompareReport& report, const std::string& name) {
  if (name == "time") return "time (s)";
  if (name == "bleach") return "bleach (µm)";
  const Network& paper = *Network::paper();
  const bool is_known =
      is_listed(name, "r R L") ||
      (has_paper_keys(report) && std::ranges::count(paper.keys, name, &Key::name) > 0);
  return is_known ? key_with_unit(paper, name) : name;
}

/// With the unit of the first result that has a value.
std::string heading_in(const ComparedValues& compared, const std::string& name) {
  if (const auto* entries = compared.values.find(name)) {
    for (const std::optional<Observation>& entry : *entries)
      if (entry) return with_unit(name, entry->unit);
  }
  return name;
}

std::string cell_of(const Circumstance& value, int digits) {
  if (const auto* number = std::get_if<double>(&value)) return format_number(*number, digits);
  if (const auto* ends = std::get_if<std::array<double, 2>>(&value))
    return cell_of(ends->front(), digits) + " to " + cell_of(ends->back(), digits);
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  return std::holds_alternative<bool>(value) ? "yes" : "–";
}

std::string factor_between(const Circumstance& first, const Circumstance& other) {
  const double* from = std::get_if<double>(&first);
  const double* to = std::get_if<double>(&other);
  if (from == nullptr || to == nullptr || !std::isfinite(*from + *to) || *from == 0 || *to == *from)
    return {};
  return "× " + format_number(*to / *from, 4);
}

Section difference_section(const CompareReport& report) {
  Section section{"What differs", "", {"l", {""}}};
  for (std::size_t n = 0; n < report.results.size(); ++n) {
    add_heading(section.table, name_at(report, n));
    if (n > 0) add_heading(section.table, "");
  }
  for (const auto& [name, values] : report.differences) {
    int digits = 7;  // or as many as tell the values apart
    const auto looks_alike = [&, &first = values.at(0)](const Circumstance& value) {
      return value != first && cell_of(value, digits) == cell_of(first, digits);
    };
    while (digits < 17 && std::ranges::any_of(values, looks_alike)) ++digits;
    auto& row = section.table.rows.emplace_back(1, heading_for(report, name));
    for (std::size_t n = 0; n < report.results.size(); ++n) {
      row.push_back(cell_of(values.at(n), digits));
      if (n > 0) row.push_back(factor_between(values[0], values.at(n)));
    }
  }
  section.notes.emplace_back(section.table.rows.empty()
                                 ? "The cells have the same shape and the same parameters."
                                 : "All other parameters are the same, or span the same range.");
  if (!has_paper_keys(report) && !section.table.rows.empty())
    section.notes.emplace_back("Parameters are in µm, s and k_BT.");
  return section;
}

/// The values and ratios that one row of a table shows, for each result.
struct ValueRow {
  const std::vector<std::optional<Observation>>& values;
  const std::vector<std::optional<Estimate>>& ratios;
};

/// The results that have a value in any of the rows.
std::vector<std::size_t> results_in(const std::vector<ValueRow>& rows) {
  std::vector<std::size_t> present;
  for (std::size_t n = 0; !rows.empty() && n < rows[0].values.size(); ++n) {
    if (std::ranges::any_of(rows,
                            [&](const ValueRow& row) { return row.values.at(n).has_value(); }))
      present.push_back(n);
  }
  return present;
}

/// A column for each result, and for its ratio.
void add_value_columns(TextTable& table, const CompareReport& report,
                       const std::vector<ValueRow>& rows, bool at_last_frames) {
  const std::vector<std::size_t> present = results_in(rows);
  for (const std::size_t n : present) {
    const ComparedResult& result = report.results.at(n);
    const bool timed = at_last_frames && result.time;
    add_estimate_heading(
        table, name_at(report, n) +
                   (timed ? fmt::format(" at {} s", format_number(*result.time, 4)) : ""));
    if (n != present[0]) add_estimate_heading(table, name_at(report, n) + ": ratio");
    const auto printed = [&](const std::optional<Estimate>& entry) {
      if (!entry) return PrintedEstimate{};
      return result.command == SimulateReport::command ? format_statistical(*entry)
                                                       : format_bounded(*entry, 5);
    };
    for (std::size_t row = 0; row < rows.size(); ++row) {
      add_estimate_cells(table.rows[row], printed(rows[row].values.at(n)));
      const bool is_first = results_in({rows[row]}).at(0) == n;
      if (n != present[0])
        add_estimate_cells(table.rows[row],
                           printed(is_first ? std::nullopt : rows[row].ratios.at(n)));
    }
  }
}

Section value_section(const CompareReport& report) {
  Section section{
      "Observables", "Each ratio is taken relative to the first value in its row.", {"l", {""}}};
  std::vector<ValueRow> rows;
  for (const auto& [name, values] : report.cells.values) {
    section.table.rows.push_back({heading_in(report.cells, name)});
    rows.push_back({values, report.cells.ratios.at(name)});
  }
  if (results_in(rows).size() < 2) return {};
  add_value_columns(section.table, report, rows, true);
  if (std::ranges::count(report.results, SimulateReport::command, &ComparedResult::command) > 0)
    section.notes.emplace_back(
        "The ± of a Monte Carlo, and of a ratio with one, is a standard error, not a bound.");
  return section;
}

/// Of an observable or a key. One for a key that is the same throughout is empty.
Section match_section(const CompareReport& report, const std::vector<Match>& shown,
                      const std::string& name) {
  const bool is_key = names_a_key(report, name);
  Section section{.table = {"l", {"at"}}};
  std::vector<ValueRow> rows;
  bool differs = false;
  for (const Match& match : shown) {
    if (!match.values.contains(name)) continue;
    const std::string heading = heading_in(match, name);
    section.heading =
        (!is_key && has_paper_keys(report) ? capitalised(heading) : heading) + ", point by point";
    std::vector<std::string> place;
    for (const auto& [key, value] : match.at)
      place.push_back(heading_for(report, key) + " = " + cell_of(value, 6));
    section.table.rows.push_back({fmt::format("{}", fmt::join(place, ", "))});
    rows.push_back({match.values.at(name), match.ratios.at(name)});
    std::set<std::pair<double, double>> distinct;
    for (const auto& entry : rows.back().values)
      if (entry) distinct.emplace(entry->value, entry->error);
    differs = differs || distinct.size() > 1;
  }
  if (is_key && !differs) return {};
  // Each network has observables of its own.
  if (!has_paper_keys(report) && results_in(rows).size() < 2) return {};
  add_value_columns(section.table, report, rows, false);
  note_if_abridged(shown.size(), report.matches.size(), "matches", "comparison.csv", section);
  return section;
}

Section range_section(const CompareReport& report) {
  Section section{"Under uncertainty",
                  "The median, and the range of 95% of the values. The observables above are of "
                  "the central cells.",
                  {"l", {""}}};
  Named<Named<Estimate>> all;
  for (const ComparedResult& result : report.results) all.update(result.quantiles);
  for (const std::string& name : all.names())
    add_heading(section.table, heading_in(report.cells, name));
  for (const ComparedResult& result : report.results) {
    if (result.quantiles.empty()) continue;
    auto& row = section.table.rows.emplace_back(1, excerpt(result.name, 40));
    for (const std::string& name : all.names()) {
      const Named<Estimate>* levels = result.quantiles.find(name);
      const auto at = [&](const char* level) { return format_rough(levels->at(level)); };
      row.push_back(
          levels == nullptr ? "–" : fmt::format("{} ({} to {})", at("50"), at("2.5"), at("97.5")));
    }
  }
  return section;
}

Section fit_section(const CompareReport& report) {
  Section section{
      "What the data allow", "The best value of each fit, and its 95% interval.", {"l", {""}}};
  Named<ComparedResult::Fitted> all;
  for (const ComparedResult& result : report.results) all.update(result.fitted);
  for (const auto& [name, found] : all) section.table.rows.push_back({with_unit(name, found.unit)});
  for (const ComparedResult& result : report.results) {
    if (result.fitted.empty()) continue;
    add_heading(section.table, excerpt(result.name, 40));
    for (std::size_t row = 0; const std::string& name : all.names()) {
      const auto* found = result.fitted.find(name);
      section.table.rows[row++].push_back(
          found == nullptr
              ? "–"
              : fmt::format("{} ({} to {}){}", format_number(found->value, 3),
                            format_number(found->interval.low, 3),
                            format_number(found->interval.high, 3),
                            found->verdict == "determined" ? "" : ", " + found->verdict));
    }
  }
  return section;
}

Section ranking_section(const CompareReport& report) {
  Section section{
      "Which model the data prefer",
      "",
      {"lrrrrll", {"", "χ²", "free", "AIC", "ΔAIC", "evidence against", "describes the data"}}};
  for (const RankedFit& fit : report.ranking) {
    section.table.rows.push_back({excerpt(fit.name, 40), fmt::format("{:.1f}", fit.chi_square),
                                  std::to_string(fit.free), fmt::format("{:.1f}", fit.aic),
                                  fmt::format("{:.1f}", fit.delta_aic), fit.evidence,
                                  fit.described ? "yes" : "no"});
  }
  section.notes.emplace_back(
      "AIC is χ² plus twice the fitted parameters, and the lowest is best. For data without "
      "errors, the logarithm of the estimated noise takes the place of χ². The first model "
      "predicts such data best, which does not prove it true.");
  return section;
}

Section source_section(const CompareReport& report) {
  Section section{"The results"};
  for (const ComparedResult& result : report.results) {
    section.notes.push_back(fmt::format("{}: {}. {} From: {}", result.name, result.title,
                                        result.drives, result.command_line));
  }
  return section;
}

}  // namespace

Document describe(const CompareReport& report) {
  Document document{
      .lead = fmt::format("A comparison of {} stored results.", report.results.size()),
      .sections = {difference_section(report)}};
  std::vector sections{value_section(report), fit_section(report), range_section(report)};
  std::vector<Match> shown;
  ComparedValues listed;
  for (std::size_t number = 0; const Match& match : report.matches) {
    if (is_shown(++number, report.matches.size()))
      listed.values.update(shown.emplace_back(match).values);
  }
  for (const std::string& name : listed.values.names())
    sections.push_back(match_section(report, shown, name));
  std::ranges::copy_if(sections, std::back_inserter(document.sections),
                       [](const Section& section) { return !section.table.rows.empty(); });
  if (document.sections.size() == 1)
    document.lead +=
        " They have no point in common, so there are no ratios. The report draws them together.";
  if (!report.ranking.empty()) {
    document.lead += " " + report.ranking_verdict;
    document.sections.insert(document.sections.begin(), ranking_section(report));
  }
  document.sections.push_back(source_section(report));
  return document;
}

}  // namespace filapol
