#include "io/commands/uncertainty_summary.h"

#include <fmt/format.h>

#include "io/base/csv.h"
#include "io/base/digits.h"
#include "io/commands/sweep_records.h"
#include "io/store/remarks.h"

namespace filapol {
namespace {

/// What the statistics need of all the points. Whatever a point lacks is NaN.
struct Harvest {
  std::map<Observable, std::vector<Estimate>> estimates;
  std::vector<std::vector<double>> densities;  ///< for each position of the bands, by sample
  std::size_t points = 0;
  std::size_t failed = 0;
};

Harvest harvest(const Samples& samples, const Spool& spool) {
  Harvest all;
  all.densities.resize(samples.positions().membrane.size() + samples.positions().filament.size());
  spool.for_each_attached([&](const Json& record, std::span<const double> densities) {
    for (const ObservableInfo& observable : observable_table) {
      const Json* entry = find_observable(record, observable.name);
      if (entry == nullptr) continue;
      all.estimates[observable.id].resize(samples.design().size(), {NAN, 0});
      all.estimates[observable.id][all.points] = decode_estimate(*entry);
    }
    for (std::size_t n = 0; samples.has_scans(all.points) && n < all.densities.size(); ++n)
      all.densities[n].push_back(n < densities.size() ? densities[n] : NAN);
    all.failed += std::size_t(record.at("status") == "failed");
    ++all.points;
  });
  return all;
}

Json encode_distribution(const Distribution& found, std::span<const Spread> spreads) {
  Json entry;
  for (std::size_t n = 0; const auto [value, error] : found.quantiles) {
    const std::string level = format_number(quantile_levels.at(n++));
    entry["quantiles"][level] = encode_number(value);
    entry["quantile_errors"][level] = encode_number(error);
  }
  const std::vector<Estimate> none(spreads.size(), {NAN, 0});
  const auto [first, total, samples] = found.indices.value_or(SobolIndices{none, none, 0});
  for (const auto& [name, indices] : {std::pair{"sobol_first", first}, {"sobol_total", total}}) {
    for (std::size_t n = 0; n < spreads.size(); ++n) {
      entry[name][spreads[n].key] = encode_number(indices[n].value);
      entry[std::string(name) + "_error"][spreads[n].key] = encode_number(indices[n].error);
    }
  }
  entry.update(
      {{"sobol_of", found.logarithmic ? "logarithm" : "value"}, {"sobol_samples", samples}});
  if (const auto& [logarithmic, edges, counts, below, above] = found.histogram; !edges.empty()) {
    entry["histogram"] = {{"logarithmic", logarithmic},
                          {"edges", edges},
                          {"counts", counts},
                          {"below", below},
                          {"above", above}};
  }
  return entry;
}

/// A band ends where most of the cells have ended.
Json encode_band(std::span<const double> positions, std::span<const std::vector<double>> densities,
                 const char* unit) {
  Json band{{"position", Json::array()}};
  std::ptrdiff_t solved = 0;
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const auto cells = std::ranges::count_if(densities[n], [](double x) { return !std::isnan(x); });
    solved = std::max(solved, cells);
    if (2 * cells <= solved) break;
    band["position"].push_back(positions[n]);
    band["samples"].push_back(cells);
    for (std::size_t k = 0; const auto [value, error] : quantiles_of(densities[n], 1)) {
      const std::string level = format_number(quantile_levels.at(k++));
      band["quantiles"][level].push_back(encode_number(value));
      band["quantile_errors"][level].push_back(encode_number(error));
    }
  }
  band["unit"] = unit;
  return band;
}

Warnings sampling_warnings(const Json& summary, const Harvest& all, std::size_t samples) {
  constexpr std::size_t fewest_samples = 256;
  Warnings warnings;
  if (all.failed > 0) {
    warnings.push_back(
        {"samples_failed",
         fmt::format("{} of the {} points could not be solved, so the statistics are only of the "
                     "others. The first reasons are listed, and samples.csv has them all. Narrow "
                     "the spreads to avoid those cells.",
                     all.failed, all.points)});
  }
  for (const Observable id : headline_observables) {
    const Json entry = summary["uncertainty"].value(info(id).name, Json::object());
    const int infinite = entry.value("infinite", 0);
    const int undefined = entry.value("undefined", 0);
    if (infinite + undefined == 0) continue;
    warnings.push_back(
        {"samples_not_finite",
         fmt::format(
             "{} is infinite at {} and undefined at {} of the {} points. Its quantiles rank "
             "the infinite ones, and its histogram and indices leave both kinds out.",
             info(id).name, infinite, undefined, all.points)});
  }
  if (samples < fewest_samples) {
    warnings.push_back({"too_few_samples",
                        fmt::format("with {} samples, the outer quantiles and all error bars are "
                                    "rough. Take --samples {} or more.",
                                    samples, fewest_samples)});
  }
  return warnings;
}

}  // namespace

void spool_sample(Spool& spool, const Samples& samples, std::size_t point,
                  const SweepPoint& found) {
  std::vector<double> densities;
  if (samples.has_scans(point) && found.outcome.status != PointOutcome::Status::failed) {
    for (const Field* field : {&found.scans.membrane, &found.scans.filament})
      densities.insert(densities.end(), field->density.begin(), field->density.end());
  }
  spool.put(point, point_record(samples.design().settings(point), {found.outcome}), densities);
}

void summarise_samples(Json& summary, const Samples& samples, const Spool& spool) {
  const UncertaintyRequest& request = samples.request();
  const Harvest all = harvest(samples, spool);
  summary["sampling"] = {
      {"samples", request.samples}, {"points", all.points}, {"failed", all.failed}};
  summary["uncertainty"] = Json::object();
  for (const auto& [id, estimates] : all.estimates) {
    const Distribution found = distribution_of(estimates, request.spreads.size());
    Json& entry = summary["uncertainty"][info(id).name];
    entry = {{"unit", info(id).unit},
             {"infinite", found.infinite},
             {"undefined", found.undefined - all.failed}};
    entry.update(encode_distribution(found, request.spreads));
  }
  const auto& [membrane, filament, blur] = samples.positions();
  const std::span densities(all.densities);
  summary["bands"] = {
      {"membrane", encode_band(membrane, densities.first(membrane.size()), "1/um^2")},
      {"filament", encode_band(filament, densities.last(filament.size()), "1/um")}};
  add_warnings(summary, sampling_warnings(summary, all, request.samples));
}

std::string bands_csv(const Json& bands) {
  std::vector<std::string> names{"compartment", "position", "samples"};
  for (const double level : quantile_levels)
    names.insert(names.end(), {"q" + format_number(level), "q" + format_number(level) + "_error"});
  names.emplace_back("unit");
  std::string text = csv_line(names);
  for (const auto& [compartment, band] : bands.items()) {
    for (std::size_t n = 0; n < band.at("position").size(); ++n) {
      std::vector row{compartment, csv_number(band["position"][n]),
                      band.at("samples").at(n).dump()};
      for (const double level : quantile_levels) {
        for (const char* key : {"quantiles", "quantile_errors"})
          row.push_back(csv_number(decode_number(band.at(key).at(format_number(level)).at(n))));
      }
      row.push_back(band.at("unit"));
      text += csv_line(row);
    }
  }
  return text;
}

}  // namespace filapol
