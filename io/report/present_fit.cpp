#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

FittedValues keys_and_combinations(const FitSummary& fit) {
  FittedValues all = fit.keys();
  append(all, fit.combinations);
  append(all, fit.ratios());
  return all;
}

/// One sentence on all data sets together.
std::string verdict_of(const FitSummary& fit) {
  std::vector<std::string> missed;
  for (const FittedData& data : fit.data) {
    if (!data.described) missed.push_back(fmt::format("'{}'", excerpt(data.name, 40)));
  }
  if (!missed.empty()) return fmt::format(" The model does NOT describe {}.", in_words(missed));
  const auto lacks_errors = [](const FittedData& data) {
    return data.noise_estimated && data.cells.empty();
  };
  return std::ranges::none_of(fit.data, lacks_errors)
             ? " The model describes the data."
             : " No data set shows a misfit. But where the data have no errors, their noise is "
               "estimated from the fit, and only a trend could show one.";
}

std::string lead_of(const FitSummary& fit, std::size_t warnings) {
  const std::size_t keys = fit.keys().size();
  std::string text = "A fit of " + counted(keys, "parameter");
  if (fit.free_numbers() > keys)
    text +=
        fmt::format(", and {} more for the data's scales and the like,", fit.free_numbers() - keys);
  text += fmt::format(" to {} in {}", counted(fit.points, "point"),
                      counted(fit.data.size(), "data set"));
  // With a noise that is estimated from the fit, χ² is as expected for any model.
  if (!std::ranges::all_of(fit.data, &FittedData::noise_estimated))
    text += fmt::format(": χ² = {:.1f}, with {} degrees of freedom", fit.chi_square,
                        fit.degrees_of_freedom);
  text += "." + verdict_of(fit);
  if (warnings > 0)
    text +=
        fmt::format(" Read the {} before you rely on it.", warnings > 1 ? "warnings" : "warning");
  if (fit.has_cells()) text += " The intervals allow for the scatter between cells.";
  for (const auto& [name, entry] : keys_and_combinations(fit)) {
    if (!entry.determined) continue;
    text += fmt::format(" {} = {} (95%: {}).", name,
                        trimmed(entry.format(entry.value) + " " + pretty_unit(entry.unit)),
                        entry.format_interval());
  }
  return text;
}

Section section_of(std::string heading, std::string lead, const FittedValues& entries) {
  Section section{std::move(heading),
                  std::move(lead),
                  {"lrllll", {"", "value", "error", "unit", "95% interval", "verdict"}}};
  bool any_open = false;
  for (const auto& [name, entry] : entries) {
    const PrintedEstimate printed = entry.determined && entry.error > 1e-9 * std::abs(entry.value)
                                        ? format_statistical(entry.estimate())
                                        : PrintedEstimate{entry.format(entry.value)};
    append(
        section.table.rows.emplace_back(estimate_row(name, entry.unit, printed)),
        {entry.format_interval(), entry.verdict + (entry.on_bound == true ? ", on a bound" : "")});
    any_open = any_open || entry.is_open(0) || entry.is_open(1);
    if (entry.note.empty()) continue;
    section.notes.push_back(
        fmt::format("{}{}: {}.", name, entry.determined ? "" : " has no error bar", entry.note));
  }
  if (any_open)
    section.notes.insert(
        section.notes.begin(),
        "Where the end of an interval stands in brackets, the data do not set it.");
  return section;
}

Section goodness_section(const FitSummary& fit) {
  Section section{"How well the model describes the data",
                  "",
                  {"lrrrr", {"", "points", "χ²", "expected", "probability"}}};
  for (const FittedData& data : fit.data) {
    section.table.rows.push_back(
        {excerpt(data.name, 40), std::to_string(data.points),
         fmt::format("{:.1f}", data.chi_square), fmt::format("{:.1f}", data.degrees_of_freedom),
         std::isnan(data.probability) ? "no test" : format_number(data.probability, 2)});
    section.notes.push_back(data.verdict);
  }
  if (fit.has_cells())
    section.lead =
        "With several cells, χ² includes the differences between them, and so cannot test the "
        "model. The probability comes from fitting each cell by itself.";
  return section;
}

/// Empty if there are none. Earlier releases did not store these numbers.
Section recovery_section(const FitSummary& fit) {
  Section section{
      "Recoveries",
      "The half time is that of the fitted curve, from the bleach to halfway to its end. The "
      "mobile fraction allows for the protein that the bleach itself has taken from the cell.",
      {"lrlrl", {"", "half time (s)", "", "mobile fraction", ""}}};
  for (const FittedData& data : fit.data) {
    if (!data.half_time) continue;
    std::vector<std::string>& row = section.table.rows.emplace_back(1, excerpt(data.name, 40));
    for (const auto& [key, entry] : FittedValues{
             {"half_time", *data.half_time}, {"mobile_fraction", data.mobile_fraction.value()}}) {
      const Estimate estimate = entry.estimate();
      const PrintedEstimate printed =
          estimate.error > 1e-6 * std::abs(estimate.value)
              ? format_statistical(estimate)
              : PrintedEstimate{std::isnan(estimate.value) ? "undefined"
                                                           : format_number(estimate.value, 3)};
      add_estimate_cells(row, printed);
      if (!entry.note.empty() && entry.fitted != true)
        section.notes.push_back(fmt::format("{}: {}.", name_within(key, data.name), entry.note));
    }
  }
  return section;
}

Section assumed_section(const FitSummary& fit) {
  Section section =
      section_of("What was assumed",
                 "All other intervals include the uncertainty of these parameters.", fit.assumed);
  for (const auto& [name, entry] : fit.assumed) {
    const auto [median, factor] = entry.prior.value();
    section.lead += fmt::format(" {} to within a factor {}.", equation(name, median, 4, entry.unit),
                                format_number(factor));
  }
  return section;
}

std::vector<Section> prediction_sections(const FitSummary& fit) {
  std::vector<Section> sections;
  const auto add = [&](const std::string& whose, const FittedValues& predictions) {
    sections.push_back(section_of(
        whose.empty() ? "What the fitted cell predicts"
                      : fmt::format("What the cell of '{}' predicts", excerpt(whose, 40)),
        "", predictions));
  };
  const FittedCondition* main = fit.conditions.find(fit.predictions_for);
  if (main == nullptr) add(fit.predictions_for, fit.predictions);
  for (const auto& [name, condition] : fit.conditions) add(name, condition.predictions);
  sections.front().lead = fmt::format(
      "{}These intervals include only the uncertainty of the fitted{} parameters. All others are "
      "taken as exact, so a wrong guess for one of them makes a prediction wrong.",
      fit.predictions.contains("scan_width")
          ? "A line scan of the membrane can check the first two rows. scan_width is its full "
            "width at half height, and tip_to_side is its value at the pole over that at the far "
            "end. "
          : "",
      fit.assumed.empty() ? "" : " and the assumed");
  return sections;
}

Section guess_section(const FitSummary& fit) {
  constexpr std::size_t most = 6;
  Section section{"What they rest on",
                  "These parameters were not fitted, but the results depend on them. For small "
                  "changes, each result is proportional to the powers shown. With a power of 0.5, "
                  "a guess that is ten times off puts the result three times off. To include that "
                  "in the intervals, list the parameter under [assumed]. A number within a state "
                  "or a reaction needs a name under [parameters] first.",
                  {"ll", {"", "rests on"}}};
  FittedValues all = keys_and_combinations(fit);
  if (!fit.conditions.contains(fit.predictions_for)) append(all, fit.predictions);
  for (const auto& [whose, condition] : fit.conditions) {
    for (const auto& [name, entry] : condition.predictions) all[name_within(name, whose)] = entry;
  }
  for (const auto& [name, entry] : all) {
    std::vector<std::string> powers;
    for (const auto& [key, power] : entry.rests_on)
      powers.push_back(powers.size() < most ? fmt::format("{}^{:.2g}", key, power) : "…");
    powers.resize(std::min(powers.size(), most + 1));
    if (!powers.empty())
      section.table.rows.push_back({name, fmt::to_string(fmt::join(powers, " "))});
  }
  return section;
}

Section cell_section(const FittedData& data) {
  Section section{fmt::format("Each cell of '{}' by itself", excerpt(data.name, 40)),
                  "All other parameters keep their values from the fit to all cells. Errors are "
                  "standard errors.",
                  {"l", {""}}};
  FittedValues columns;
  for (const FittedCell& cell : data.cells) columns.update(cell.parameters);
  if (columns.empty()) section.lead = "A single cell determines none of the parameters.";
  for (const FittedCell& cell : data.cells) columns.update(cell.adjustments);
  for (const auto& [name, entry] : columns)
    add_estimate_heading(section.table, with_unit(name, entry.unit));
  for (const FittedCell& cell : data.cells) {
    std::vector<std::string>& row = section.table.rows.emplace_back(1, excerpt(cell.name, 30));
    for (const std::string& name : columns.names()) {
      const FittedValue* own =
          (cell.parameters.contains(name) ? cell.parameters : cell.adjustments).find(name);
      add_estimate_cells(row, own == nullptr ? PrintedEstimate{"–"}
                              : std::isnan(own->estimate().error)
                                  ? PrintedEstimate{"(" + format_number(own->value, 3) + ")"}
                                  : format_statistical(own->estimate()));
    }
  }
  for (const auto& [key, factor] : data.scatter)
    section.notes.push_back(
        fmt::format("{} scatters between the cells by a factor {:.3g}. That is its geometric SD, "
                    "after allowing for the errors of the single fits.",
                    key, factor));
  return section;
}

Section correlation_section(const FitSummary& fit) {
  const FitSummary::Correlations& correlations = fit.correlations;
  FittedValues shown = fit.keys();  // all but the numbers of single files
  append(shown, fit.assumed);
  append(shown, fit.adjustments());
  constexpr std::size_t most = 12;
  const std::vector<std::string>& names = correlations.names;
  std::vector<std::pair<double, std::string>> pairs;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t k = i + 1; k < names.size() && shown.contains(names[i]); ++k) {
      if (!shown.contains(names[k])) continue;
      if (const double value = correlations.matrix.at(i).at(k); std::abs(value) >= 0.3)
        pairs.emplace_back(value, fmt::format("{} and {}", names[i], names[k]));
    }
  }
  std::ranges::stable_sort(pairs, std::greater{},
                           [](const auto& pair) { return std::abs(pair.first); });
  Section section{"Correlations",
                  pairs.empty() ? "None exceeds 0.3."
                                : "These are the strongest correlations. The JSON has all of them.",
                  {"lr", {"between", "correlation"}}};
  pairs.resize(std::min(pairs.size(), most));
  for (const auto& [value, between] : pairs)
    section.table.rows.push_back({between, fmt::format("{:.2f}", value)});
  return section;
}

Section search_section(const FitSummary::Search& search) {
  const auto failed =
      std::ranges::count_if(search.rises, [](double rise) { return std::isnan(rise); });
  std::vector<double> rises = search.rises;
  std::erase_if(rises, [](double rise) { return !(rise >= 1); });
  std::string text = fmt::format("{} of {} reached this fit, or one as good.", search.agreeing,
                                 counted(search.starts, "start"));
  if (!rises.empty()) {
    text += fmt::format(" The starts disagree in that {} ended elsewhere, worse by {}{} in χ².",
                        rises.size(), rises.size() > 1 ? "at least " : "",
                        format_number(std::ranges::min(rises), 3));
  }
  if (failed > 0)
    text += fmt::format(" From {}, the model could not be solved.", counted(failed, "start"));
  if (search.failed_points > failed)
    text += fmt::format(" In all, {} could not be solved, and the search avoided them.",
                        counted(search.failed_points, "trial point"));
  if (!search.unsolvable.empty())
    text += fmt::format(" The first reason was: {}", search.unsolvable);
  return {"The search", text + " The final curves were computed to the full tolerance."};
}

Section reading_section(const FitSummary& fit, const Network& network) {
  Section section{"What was done with the data"};
  for (const FittedData& data : fit.data) {
    std::vector<std::string> steps = data.steps;
    if (!data.of_condition.empty())
      steps.push_back(fmt::format("Its condition is '{}'.", excerpt(data.of_condition)));
    const FittedCondition* condition = fit.conditions.find(data.of_condition);
    Named<double> settings = condition != nullptr ? condition->settings : Named<double>{};
    settings.update(data.condition);
    std::vector<std::string> changes;
    for (const auto& [key, value] : settings)
      changes.push_back(equation(key, value, 6, network.key(key).kind.unit));
    if (!changes.empty())
      steps.push_back(fmt::format("Its cell has {}.", fmt::join(changes, ", ")));
    for (const auto& [name, entry] : data.nuisances()) {
      if (!entry.same_as.empty())
        steps.push_back(fmt::format("Its {} is that of '{}'.", name, excerpt(entry.same_as)));
    }
    const std::string source =
        data.files.empty()
            ? excerpt(data.file)
            : fmt::format("{} files, the first {} and the last {}", data.files.size(),
                          excerpt(data.files.front().file), excerpt(data.files.back().file));
    section.notes.push_back(
        fmt::format("'{}' is from {}. {}", excerpt(data.name), source, fmt::join(steps, " ")));
  }
  return section;
}

}  // namespace

Document describe(const FitReport& report) {
  const FitSummary& fit = report.fit;
  const FittedValues keys = keys_and_combinations(fit);
  std::vector<Section> sections{section_of("What the data determine",
                                           "Errors are standard errors, and intervals come from "
                                           "the likelihood curves (the profile likelihood method).",
                                           keys),
                                assumed_section(fit)};
  append(sections, prediction_sections(fit));
  append(sections,
         {guess_section(fit), section_of("What was fitted to each data set", "", fit.adjustments()),
          recovery_section(fit)});
  for (const FittedData& data : fit.data) sections.push_back(cell_section(data));
  std::erase_if(sections, [](const Section& section) { return section.table.rows.empty(); });
  sections.insert(sections.begin() + (keys.empty() ? 0 : 1), goodness_section(fit));
  sections.insert(sections.end(), {correlation_section(fit), search_section(fit.search),
                                   reading_section(fit, report.network())});
  return {.lead = lead_of(fit, report.warnings.size()), .sections = sections};
}

}  // namespace filapol
