#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

Figure histogram_figure(const UncertaintyReport& report, const std::string& name) {
  const Distribution& entry = report.uncertainty.at(name);
  const Distribution::Histogram& histogram = entry.histogram.value();
  const std::vector<double>& edges = histogram.edges;
  const std::vector<double> counts(histogram.counts.begin(), histogram.counts.end());
  Curve steps{"samples", Stroke::band};
  for (std::size_t n = 0; n < counts.size(); ++n) {
    steps.x.insert(steps.x.end(), {edges.at(n), edges.at(n + 1)});
    steps.upper.insert(steps.upper.end(), 2, counts[n]);
  }
  steps.y.resize(steps.x.size());
  Figure figure{
      "histogram-" + name,
      "How " + in_prose(report.network(), name) + " spreads",
      fmt::format("Over the {} points solved.", report.sampling.points - report.sampling.failed),
      {axis_label(report.network(), name), histogram.logarithmic, edges.front(), edges.back()},
      {"points in each bin", false, 0},
      {steps}};
  const double top = std::ranges::max(counts);
  const auto mark = [&](double x, const char* label, Stroke stroke, int colour) {
    if (x >= edges.front() && x <= edges.back())
      figure.curves.push_back({label, stroke, colour, {x, x}, {0, top}});
  };
  mark(entry.quantiles.at("50"), "median", Stroke::solid, 0);
  mark(entry.quantiles.at("2.5"), "2.5% and 97.5%", Stroke::dotted, Curve::black);
  mark(entry.quantiles.at("97.5"), "2.5% and 97.5%", Stroke::dotted, Curve::black);
  mark(report.state.observed(name).value, "central cell", Stroke::dashed, 1);
  std::vector<std::string> missing;
  for (const auto& [count, where] : {std::pair{histogram.below, "below the axis"},
                                     {histogram.above, "above it"},
                                     {entry.infinite, "that are infinite"},
                                     {entry.undefined, "that are undefined"}})
    if (count > 0) missing.push_back(fmt::format("{} {}", count, where));
  if (!missing.empty()) figure.caption += fmt::format(" Not shown are {}.", in_words(missing));
  return figure;
}

Figure index_figure(const Network& network, const Distribution& entry, const std::string& name) {
  Figure figure{
      .name = "sobol-" + name,
      .title = fmt::format("Where the uncertainty of {} comes from", in_prose(network, name)),
      .caption =
          "A key's total Sobol index counts what it does together with others, and its "
          "first-order index does not. Whiskers are one standard error.",
      .x = {"share of the variance of " + (entry.sobol_of == "value" ? name : "ln(" + name + ")")},
      .whiskers = true};
  for (const std::string& key : entry.keys_by_total_index()) {
    const Estimate total = entry.total_index(key);
    const Estimate first = entry.first_index(key);
    append(figure.bars, {{key, total.value, total.error, 0, "total index"},
                         {"", first.value, first.error, 1, "first-order index"}});
  }
  return figure;
}

std::vector<Curve> band_curves(const Band& band) {
  const std::vector<double>& x = band.position;
  const auto at = [&](const char* level) { return band.quantiles.at(level); };
  return {{"95%", Stroke::band, 5, x, at("2.5"), {}, at("97.5")},
          {"68%", Stroke::band, 0, x, at("16"), {}, at("84")},
          {"median", Stroke::solid, 0, x, at("50")}};
}

Figure band_figure(Figure figure, const Band& band, const CellReport& cell) {
  const auto at = [&](const char* level) { return band.quantiles.at(level); };
  figure.curves = band_curves(band);
  std::vector<double> all = at("2.5");
  append(all, at("97.5"));
  figure.y = density_axis(figure.y.label.c_str(), all);
  figure.caption =
      density_words(cell) +
      ". The quantiles are taken at each position by itself, so no line belongs to a single cell.";
  if (band.samples.front() != band.samples.back())
    figure.caption +=
        " Only the cells that reach a position count there, and the band ends with half of them.";
  return figure;
}

}  // namespace

Figure empty_band_figure(const std::string& name) {
  Figure figure =
      name == "recovery"
          ? Figure{.title = "The recovery", .x = {time_label}, .y = {"recovery", false, 0}}
          : empty_scan_figure(name);
  figure.name = "band-" + name;
  return figure;
}

std::vector<Gallery> draw(const UncertaintyReport& report) {
  std::vector<Gallery> galleries(1);
  for (const auto& [name, band] : report.bands) {
    const std::string subject = describe_band(report.settings, name);
    if (subject.empty() || band.position.empty()) continue;
    Figure& figure = galleries[0].figures.emplace_back(empty_band_figure(name));
    figure.curves = band_curves(band);
    figure.caption = fmt::format(
        "The band of {}. The quantiles are taken at each point by itself. They are those of the "
        "model's curve, without the noise of a measurement{}.",
        subject, report.settings.fit ? " or the scatter of single cells" : "");
  }
  for (const std::string& name : headline_names(report.network())) {
    const Distribution* entry = report.uncertainty.find(name);
    if (entry == nullptr) continue;
    if (entry->histogram) galleries[0].figures.push_back(histogram_figure(report, name));
    if (entry->sobol_samples > 1)
      galleries[0].figures.push_back(index_figure(report.network(), *entry, name));
  }
  Gallery bands{"Bands round the densities"};
  const auto add = [&](const char* compartment, Figure figure) {
    const Band* band = report.bands.find(compartment);
    if (band != nullptr && !band->position.empty() && !report.settings.scan)
      bands.figures.push_back(band_figure(std::move(figure), *band, report.cell));
  };
  const bool rod = report.cell.shape == Shape::rod;
  const bool is_solid = !report.cell.parameters.contains("r");
  add("membrane", {"membrane",
                   "The spot on the membrane",
                   "",
                   {rod ? x_label : s_label, !is_solid && !report.cell.is_whole_rod()},
                   {m_label}});
  add("filament", {"filament", "The filament", "", {z_label}, {f_label}});
  add("filament", {"filament-end", "The tip of the filament", "", {z_label, true}, {f_label}});
  if (!bands.figures.empty()) galleries.push_back(std::move(bands));
  return galleries;
}

}  // namespace filapol
