#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/report/present.h"
#include "io/store/fit_entries.h"
#include "model/specification.h"

namespace filapol {
namespace {

std::string unit_of(const Json& entry) { return pretty_unit(entry.at("unit").get<std::string>()); }

std::string describe_fit(const Json& fit) {
  const std::size_t points = fit.at("points");
  const std::size_t freedom = fit.at("degrees_of_freedom");
  std::string text = fmt::format(
      "A fit of {} to {} in {}: χ² = {:.1f}, with {} degrees of freedom.",
      counted(points - freedom, "free number"), counted(points, "point"),
      counted(fit.at("data").size(), "data set"), fit.at("chi_square").get<double>(), freedom);
  if (std::ranges::any_of(fit["data"],
                          [](const Json& data) { return data.at("noise_estimated") == true; }))
    text += " Where the data have no errors, their noise is estimated from the fit.";
  for (const auto& entries : {fitted_keys(fit), named_entries(fit.at("combinations"))}) {
    for (const auto& [name, entry] : entries) {
      if (!entry->at("determined")) continue;
      text +=
          fmt::format(" {} = {} (95%: {}).", name,
                      trimmed(format_fitted(entry->at("value"), *entry) + " " + unit_of(*entry)),
                      format_interval(*entry));
    }
  }
  return text;
}

Section section_of(std::string heading, std::string lead, const std::vector<FitEntry>& entries) {
  Section section{std::move(heading),
                  std::move(lead),
                  {"lrllll", {"", "value", "error", "unit", "95% interval", "verdict"}}};
  bool any_open = false;
  for (const auto& [name, entry] : entries) {
    const Estimate estimate = decode_estimate(*entry);
    const PrintedEstimate printed =
        entry->at("determined") && estimate.error > 1e-9 * std::abs(estimate.value)
            ? format_statistical(estimate)
            : PrintedEstimate{format_fitted(estimate.value, *entry)};
    std::vector<std::string>& row =
        section.table.rows.emplace_back(estimate_row(name, *entry, printed));
    row.push_back(format_interval(*entry));
    row.push_back(entry->at("verdict").get<std::string>() +
                  (entry->value("on_bound", false) ? ", on a bound" : ""));
    any_open = any_open || entry->at("limited_by") != Json{"data", "data"};
    if (!entry->contains("note")) continue;
    section.notes.push_back(fmt::format("{}{}: {}.", name,
                                        entry->at("determined") ? "" : " has no error bar",
                                        entry->at("note").get<std::string>()));
  }
  if (any_open)
    section.notes.insert(section.notes.begin(), "An end in brackets is not set by the data.");
  return section;
}

Section goodness_section(const Json& fit) {
  Section section{"How well the model describes the data",
                  "",
                  {"lrrrr", {"", "points", "χ²", "expected", "probability"}}};
  for (const Json& data : fit.at("data")) {
    const double probability = decode_number(data.at("probability"));
    section.table.rows.push_back(
        {excerpt(data.at("name").get<std::string>(), 40), data.at("points").dump(),
         fmt::format("{:.1f}", data.at("chi_square").get<double>()),
         fmt::format("{:.1f}", data.at("degrees_of_freedom").get<double>()),
         std::isnan(probability) ? "no test" : format_number(probability, 2)});
    section.notes.push_back(data.at("verdict"));
  }
  return section;
}

/// Empty if there are none. Earlier releases did not store these numbers.
Section recovery_section(const Json& fit) {
  Section section{
      "Recoveries",
      "The half time is that of the fitted curve, from the bleach to halfway to its end. The "
      "mobile fraction allows for the protein that the bleach itself has taken from the cell.",
      {"lrlrl", {"", "half time (s)", "", "mobile fraction", ""}}};
  for (const Json& data : fit.at("data")) {
    if (!data.contains("half_time")) continue;
    const std::string name = data.at("name");
    std::vector<std::string>& row = section.table.rows.emplace_back(1, excerpt(name, 40));
    for (const char* key : {"half_time", "mobile_fraction"}) {
      const Json& entry = data.at(key);
      const Estimate estimate = decode_estimate(entry);
      const PrintedEstimate printed =
          estimate.error > 1e-6 * std::abs(estimate.value)
              ? format_statistical(estimate)
              : PrintedEstimate{std::isnan(estimate.value) ? "undefined"
                                                           : format_number(estimate.value, 3)};
      row.insert(row.end(), {printed.value, printed.error.empty() ? "" : "± " + printed.error});
      if (entry.contains("note") && !entry.value("fitted", false))
        section.notes.push_back(
            fmt::format("{}: {}.", name_within(key, name), entry["note"].get<std::string>()));
    }
  }
  return section;
}

Section correlation_section(const Json& correlations) {
  constexpr std::size_t most = 12;
  const std::vector<std::string> names = correlations.at("names");
  std::vector<std::pair<double, std::string>> pairs;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t k = i + 1; k < names.size(); ++k) {
      if (const double value = correlations.at("matrix").at(i).at(k); std::abs(value) >= 0.3)
        pairs.emplace_back(value, fmt::format("{} and {}", names[i], names[k]));
    }
  }
  std::ranges::stable_sort(pairs, std::greater{},
                           [](const auto& pair) { return std::abs(pair.first); });
  Section section{"Correlations",
                  pairs.empty() ? "None exceeds 0.3." : "The strongest. The JSON has all of them.",
                  {"lr", {"between", "correlation"}}};
  pairs.resize(std::min(pairs.size(), most));
  for (const auto& [value, between] : pairs)
    section.table.rows.push_back({between, fmt::format("{:.2f}", value)});
  return section;
}

Section search_section(const Json& search) {
  std::size_t failed = 0;
  std::vector<double> rises;
  for (const Json& rise : search.at("rises")) {
    if (rise == "undefined")
      ++failed;
    else if (rise >= 1)
      rises.push_back(rise);
  }
  std::string text =
      fmt::format("{} of {} reached this fit, or one as good.", search.at("agreeing").get<int>(),
                  counted(search.at("starts"), "start"));
  if (!rises.empty()) {
    text += fmt::format(" The starts disagree in that {} ended elsewhere, worse by {}{} in χ².",
                        rises.size(), rises.size() > 1 ? "at least " : "",
                        format_number(std::ranges::min(rises), 3));
  }
  if (failed > 0)
    text += fmt::format(" From {}, the model could not be solved.", counted(failed, "start"));
  if (const std::size_t points = search.at("failed_points"); points > failed)
    text += fmt::format(" In all, {} could not be solved, and the search went round.",
                        counted(points, "trial point"));
  if (search.contains("unsolvable"))
    text += fmt::format(" The first reason was: {}", search["unsolvable"].get<std::string>());
  return {"The search", text + " The final curves are at full tolerance."};
}

Section reading_section(const Json& fit) {
  Section section{"What was done with the data"};
  for (const Json& data : fit.at("data")) {
    std::vector<std::string> steps = data.at("steps");
    std::vector<std::string> changes;
    for (const auto& [key, value] : data.at("condition").items())
      changes.push_back(equation(key, decode_number(value), 6, key_named(key).kind.unit));
    if (!changes.empty())
      steps.push_back(fmt::format("Its cell has {}.", fmt::join(changes, ", ")));
    section.notes.push_back(
        fmt::format("'{}' is from {}. {}", excerpt(data.at("name").get<std::string>()),
                    excerpt(data.at("file").get<std::string>()), fmt::join(steps, " ")));
  }
  return section;
}

}  // namespace

Document present_fit(const Json& summary) {
  const Json& fit = summary.at("fit");
  std::vector<FitEntry> keys = fitted_keys(fit);
  std::ranges::copy(named_entries(fit.at("combinations")), std::back_inserter(keys));
  std::vector<Section> sections{
      section_of("What the data determine",
                 "Errors are standard errors, and intervals are by profile likelihood.", keys),
      section_of("What was fitted to each data set", "", fitted_adjustments(fit)),
      recovery_section(fit),
      section_of(fit.contains("predictions_for")
                     ? fmt::format("What the cell of '{}' predicts",
                                   excerpt(fit["predictions_for"].get<std::string>(), 40))
                     : "What the fitted cell predicts",
                 "These ranges allow for the free parameters alone. All others are taken as exact, "
                 "so a prediction is no better than what was assumed for them.",
                 named_entries(fit.at("predictions")))};
  std::erase_if(sections, [](const Section& section) { return section.table.rows.empty(); });
  sections.insert(sections.begin() + (keys.empty() ? 0 : 1), goodness_section(fit));
  sections.insert(sections.end(), {correlation_section(fit.at("correlations")),
                                   search_section(fit.at("search")), reading_section(fit)});
  return {.lead = describe_fit(fit), .sections = sections};
}

}  // namespace filapol
