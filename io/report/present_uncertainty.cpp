#include <fmt/format.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string describe_sampling(const UncertaintyReport& report) {
  const auto& fit = report.settings.fit;
  std::string text =
      fit ? fmt::format(
                "{} quasi-random draws from a fit{}.", report.sampling.samples,
                fit->condition.empty() ? "" : ", for its condition " + excerpt(fit->condition))
          : fmt::format("{} quasi-random samples of {}, in {} solves.", report.sampling.samples,
                        counted(report.settings.spreads.size(), "key"), report.sampling.points);
  if (report.failures.count > 0) text += fmt::format(" {} FAILED.", report.failures.count);
  const std::string name = headline_names(report.network()).front();
  const Distribution* spot = report.uncertainty.find(name);
  if (spot == nullptr) return text;
  const auto at = [&](const char* level) { return format_rough(spot->quantile(level)); };
  return text + fmt::format(" {} has a median of {}, and 95% of its values lie from {} to {}.",
                            report.cell.network ? name : "The " + name, at("50"), at("2.5"),
                            at("97.5"));
}

Section quantile_section(const UncertaintyReport& report) {
  Section section{.table = {"lr", {"", "central cell"}}};
  constexpr std::array levels{"2.5", "50", "97.5"};
  for (const char* heading : {"2.5%", "median", "97.5%"})
    add_estimate_heading(section.table, heading);
  for (const auto& [name, entry] : report.uncertainty) {
    auto& row = section.table.rows.emplace_back(1, with_unit(name, entry.unit));
    row.push_back(format_bounded(report.state.observed(name), 4).value);
    for (const char* level : levels)
      add_estimate_cells(row, format_statistical(entry.quantile(level)));
    for (const auto& [kind, count] :
         {std::pair{"infinite", entry.infinite}, {"undefined", entry.undefined}})
      if (count > 0)
        section.notes.push_back(
            fmt::format("{} is {} at {}.", name, kind, counted(count, "point")));
  }
  section.notes.push_back(fmt::format(
      "Each ± is a standard error of the sampling, which more --samples make smaller. The central "
      "cell {}.",
      report.settings.fit ? "is the best fit" : "has each key at its median"));
  note_failures(report, section);
  return section;
}

Section index_section(const UncertaintyReport& report, const std::string& name) {
  const Distribution& entry = report.uncertainty.at(name);
  Section section{
      fmt::format("Where the uncertainty of {} comes from", in_prose(report.network(), name))};
  if (entry.sobol_samples == 0) {
    section.lead = entry.infinite == 0 && entry.undefined == 0 && report.sampling.failed == 0
                       ? "It does not vary beyond the solver's error."
                       : "It has too few finite values, or too little spread, to tell.";
    return section;
  }
  section.lead = fmt::format("Sobol indices: shares of the variance of its {}.", entry.sobol_of);
  if (entry.sobol_samples != report.sampling.samples)
    section.lead += fmt::format(" They rest on the {} samples whose values are all finite.",
                                entry.sobol_samples);
  section.table = {"l", {""}};
  for (const char* heading : {"alone (first)", "with others (total)"})
    add_estimate_heading(section.table, heading);
  for (const std::string& key : entry.keys_by_total_index()) {
    auto& row = section.table.rows.emplace_back(1, key);
    for (const Estimate index : {entry.first_index(key), entry.total_index(key)}) {
      const double value = std::round(1e3 * index.value) / 1e3 + 0.0;
      const double error = std::ceil(1e3 * index.error) / 1e3;
      add_estimate_cells(row, {fmt::format("{:.3f}", value), fmt::format("{:.3f}", error)});
    }
  }
  return section;
}

Section spread_section(const UncertaintySettings& settings, const Network& network) {
  Section section{
      "The spreads", "The keys vary independently of each other.", {"lll", {"", "law", "range"}}};
  for (const auto& [key, spread] : settings.spreads) {
    const bool normal = spread.law == "log-normal";
    const double factor = std::pow(spread.factor, normal ? 1.959964 : 1);
    const double median = spread.median;
    const auto [low, high] = std::minmax({median / factor, median * factor});
    section.table.rows.push_back(
        {key_with_unit(network, key),
         normal ? fmt::format("log-normal about {}, by a factor {}", format_number(median),
                              format_number(spread.factor))
                : "log-uniform",
         fmt::format("{} from {} to {}", normal ? "95%" : "all", format_number(low, 4),
                     format_number(high, 4))});
  }
  return section;
}

Section drawn_section(const DrawnFit& fit) {
  return {
      "The draws",
      fmt::format("{} {} drawn as far as the fit allows, and every other key is taken as exact. {}",
                  in_words(fit.keys), fit.keys.size() == 1 ? "is" : "are",
                  fit.refitted ? "The model is far from linear over that range, so each draw is a "
                                 "fit to data that were moved within their errors."
                               : "The model is nearly linear over that range, so the draws follow "
                                 "the fit's covariance.")};
}

Section band_section(const UncertaintyReport& report, const std::string& name, const Band& band) {
  Section section{"The band of " + describe_band(report.settings, name),
                  "",
                  {"r", {band.time.empty() ? "position (µm)" : "time (s)"}}};
  for (const char* heading : {"2.5%", "median", "97.5%"}) add_heading(section.table, heading);
  if (band.time.empty())
    section.lead = fmt::format("{}, in {}.", density_words(report.cell), unit_symbols(band.unit));
  for (std::size_t n = 0; n < band.position.size(); ++n) {
    if (!is_shown(n + 1, band.position.size(), 13)) continue;
    auto& row = section.table.rows.emplace_back(1, format_number(band.position[n], 4));
    for (const std::string_view level : Band::main_levels)
      row.push_back(format_number(band.quantiles.at(level).at(n), 3));
  }
  note_if_abridged(section.table.rows.size(), band.position.size(), "points", "bands.csv", section);
  return section;
}

}  // namespace

std::string describe_band(const UncertaintySettings& settings, const std::string& name) {
  if (name == "recovery") {
    const bool has_immobile = settings.fit && !settings.fit->mobile_as.empty();
    return fmt::format("the recovery from a {} bleach out to {} µm{}",
                       settings.half ? "half" : "whole", format_number(settings.bleach.value()),
                       has_immobile ? fmt::format(", with the mobile fraction of '{}'",
                                                  excerpt(settings.fit->mobile_as, 40))
                                    : "");
  }
  if (!settings.scan) return "";
  return fmt::format(
      "a scan of the {}, {}", name,
      describe_optics(settings.scan->blur, name == "membrane" ? settings.scan->cytosol : 0));
}

Document describe(const UncertaintyReport& report) {
  Document document{.lead = describe_sampling(report), .sections = {quantile_section(report)}};
  const UncertaintySettings& settings = report.settings;
  for (const auto& [name, band] : report.bands) {
    if (!describe_band(settings, name).empty())
      document.sections.push_back(band_section(report, name, band));
  }
  for (const std::string& name : headline_names(report.network())) {
    if (report.uncertainty.contains(name) && !settings.fit)
      document.sections.push_back(index_section(report, name));
  }
  if (settings.fit && !settings.fit->keys.empty())
    document.sections.push_back(drawn_section(*settings.fit));
  if (!settings.spreads.empty())
    document.sections.push_back(spread_section(settings, report.network()));
  return document;
}

}  // namespace filapol
