#include <fmt/format.h>

#include "io/base/text.h"
#include "io/report/tables.h"
#include "model/specification.h"

namespace filapol {
namespace {

Estimate quantile_in(const Json& entry, const char* level) {
  return {decode_number(entry.at("quantiles").at(level)),
          decode_number(entry.at("quantile_errors").at(level))};
}

std::string describe_sampling(const Json& summary) {
  const Json& sampling = summary.at("sampling");
  std::string text = fmt::format(
      "{} quasi-random samples of {}, in {} solves.", sampling.at("samples").dump(),
      counted(summary.at("settings").at("spreads").size(), "key"), sampling.at("points").dump());
  if (const int failures = summary.at("failures").at("count"); failures > 0)
    text += fmt::format(" {} FAILED.", failures);
  if (!summary.at("uncertainty").contains("polarization")) return text;
  const Json& entry = summary["uncertainty"]["polarization"];
  const auto at = [&](const char* level) { return format_rough(quantile_in(entry, level)); };
  return text +
         fmt::format(
             " The polarization has a median of {}, and 95% of its values lie from {} to {}.",
             at("50"), at("2.5"), at("97.5"));
}

Section quantile_section(const Json& summary) {
  Section section{.table = {"lr", {"", "central cell"}}};
  constexpr std::array levels{"2.5", "50", "97.5"};
  for (const char* heading : {"2.5%", "median", "97.5%"})
    add_estimate_heading(section.table, heading);
  for (const auto& [name, entry] : summary.at("uncertainty").items()) {
    auto& row =
        section.table.rows.emplace_back(1, with_unit(name, entry.at("unit").get<std::string>()));
    row.push_back(format_bounded(observable_in(summary, name), 4).value);
    for (const char* level : levels)
      add_estimate_cells(row, format_statistical(quantile_in(entry, level)));
    for (const char* kind : {"infinite", "undefined"})
      if (entry.at(kind) > 0)
        section.notes.push_back(
            fmt::format("{} is {} at {}.", name, kind, counted(entry[kind], "point")));
  }
  section.notes.emplace_back(
      "Each ± is a standard error of the sampling, which more --samples make smaller. The central "
      "cell has each key at its median.");
  note_failures(summary, section);
  return section;
}

Section index_section(const Json& summary, const std::string& name) {
  const Json& entry = summary.at("uncertainty").at(name);
  Section section{fmt::format("What the {} owes its spread to", name)};
  if (entry.at("sobol_samples") == 0) {
    section.lead = entry.at("infinite") == 0 && entry.at("undefined") == 0 &&
                           summary.at("sampling").at("failed") == 0
                       ? "It does not vary beyond the solver's error."
                       : "It has too few finite values, or too little spread, to tell.";
    return section;
  }
  section.lead = fmt::format("Sobol indices: shares of the variance of its {}.",
                             entry.at("sobol_of").get<std::string>());
  if (entry["sobol_samples"] != summary.at("sampling").at("samples"))
    section.lead += fmt::format(" They rest on the {} samples whose values are all finite.",
                                entry["sobol_samples"].dump());
  section.table = {"l", {""}};
  for (const char* heading : {"alone (first)", "with others (total)"})
    add_estimate_heading(section.table, heading);
  for (const std::string& key : keys_by_total_index(entry)) {
    auto& row = section.table.rows.emplace_back(1, key);
    for (const std::string kind : {"sobol_first", "sobol_total"}) {
      const double value = std::round(1e3 * decode_number(entry.at(kind).at(key))) / 1e3 + 0.0;
      const double error = std::ceil(1e3 * decode_number(entry.at(kind + "_error").at(key))) / 1e3;
      add_estimate_cells(row, {fmt::format("{:.3f}", value), fmt::format("{:.3f}", error)});
    }
  }
  return section;
}

Section spread_section(const Json& settings) {
  Section section{
      "The spreads", "The keys vary independently of each other.", {"lll", {"", "law", "range"}}};
  for (const auto& [key, spread] : settings.at("spreads").items()) {
    const bool normal = spread.at("law") == "log-normal";
    const double factor = std::pow(spread.at("factor").get<double>(), normal ? 1.959964 : 1);
    const double median = spread.at("median");
    const auto [low, high] = std::minmax({median / factor, median * factor});
    section.table.rows.push_back(
        {with_unit(key, key_named(key).kind.unit),
         normal ? fmt::format("log-normal about {}, by a factor {}", format_number(median),
                              format_number(spread["factor"]))
                : "log-uniform",
         fmt::format("{} from {} to {}", normal ? "95%" : "all", format_number(low, 4),
                     format_number(high, 4))});
  }
  return section;
}

}  // namespace

std::vector<std::string> keys_by_total_index(const Json& entry) {
  std::vector<std::string> keys;
  for (const auto& [key, index] : entry.at("sobol_total").items()) keys.push_back(key);
  std::ranges::stable_sort(keys, std::greater{}, [&](const std::string& key) {
    return std::fmax(0, decode_number(entry["sobol_total"][key]));
  });
  return keys;
}

Document present_uncertainty(const Json& summary) {
  Document document{.lead = describe_sampling(summary), .sections = {quantile_section(summary)}};
  for (const Observable id : headline_observables) {
    if (summary["uncertainty"].contains(info(id).name))
      document.sections.push_back(index_section(summary, std::string(info(id).name)));
  }
  document.sections.push_back(spread_section(summary.at("settings")));
  return document;
}

}  // namespace filapol
