#include <fmt/format.h>

#include "io/base/text.h"
#include "io/report/galleries.h"
#include "io/report/present.h"

namespace filapol {
namespace {

Figure histogram_figure(const Json& summary, Observable id) {
  const std::string name(info(id).name);
  const Json& entry = summary.at("uncertainty").at(name);
  const Json& histogram = entry.at("histogram");
  const std::vector<double> edges = histogram.at("edges");
  const std::vector<double> counts = histogram.at("counts");
  Curve steps{"", Stroke::band};
  for (std::size_t n = 0; n < counts.size(); ++n) {
    steps.x.insert(steps.x.end(), {edges.at(n), edges.at(n + 1)});
    steps.upper.insert(steps.upper.end(), 2, counts[n]);
  }
  steps.y.resize(steps.x.size());
  Figure figure{
      "histogram-" + name,
      "How the " + name + " spreads",
      fmt::format("Over the {} points solved.", summary.at("sampling").at("points").get<int>() -
                                                    summary["sampling"].at("failed").get<int>()),
      {axis_label(id), histogram.at("logarithmic"), edges.front(), edges.back()},
      {"points in each bin", false, 0},
      {steps}};
  const double top = std::ranges::max(counts);
  const auto mark = [&](double x, const char* label, Stroke stroke, int colour) {
    if (x >= edges.front() && x <= edges.back())
      figure.curves.push_back({label, stroke, colour, {x, x}, {0, top}});
  };
  const auto quantile = [&](const char* level) {
    return decode_number(entry.at("quantiles").at(level));
  };
  mark(quantile("50"), "median", Stroke::solid, 0);
  mark(quantile("2.5"), "2.5% and 97.5%", Stroke::dotted, Curve::black);
  mark(quantile("97.5"), "", Stroke::dotted, Curve::black);
  mark(observable_in(summary, name).value, "central cell", Stroke::dashed, 1);
  std::vector<std::string> missing;
  for (const auto& [count, where] : {std::pair{histogram.at("below"), "below the axis"},
                                     {histogram.at("above"), "above it"},
                                     {entry.at("infinite"), "that are infinite"},
                                     {entry.at("undefined"), "that are undefined"}})
    if (count > 0) missing.push_back(fmt::format("{} {}", count.dump(), where));
  if (!missing.empty()) figure.caption += fmt::format(" Not shown are {}.", in_words(missing));
  return figure;
}

Figure index_figure(const Json& entry, const std::string& name) {
  Figure figure{
      .name = "sobol-" + name,
      .title = fmt::format("What the {} owes its spread to", name),
      .caption =
          "Blue is a key's total Sobol index, which counts what it does together with "
          "others, and orange its first, which does not. Whiskers are one standard error.",
      .x = {fmt::format("share of the variance of its {}",
                        entry.at("sobol_of").get<std::string>())},
      .whiskers = true};
  for (const std::string& key : keys_by_total_index(entry)) {
    for (const std::string kind : {"sobol_total", "sobol_first"}) {
      const bool total = kind == "sobol_total";
      figure.bars.push_back({total ? key : "", decode_number(entry.at(kind).at(key)),
                             decode_number(entry.at(kind + "_error").at(key)), total ? 0 : 1});
    }
  }
  return figure;
}

Figure band_figure(Figure figure, const Json& band) {
  const std::vector<double> x = band.at("position");
  const auto at = [&](const char* level) {
    std::vector<double> y;
    for (const Json& value : band.at("quantiles").at(level)) y.push_back(decode_number(value));
    return y;
  };
  figure.curves = {{"95% of the cells", Stroke::band, 5, x, at("2.5"), {}, at("97.5")},
                   {"68%", Stroke::band, 0, x, at("16"), {}, at("84")},
                   {"median", Stroke::solid, 0, x, at("50")}};
  std::vector<double> all = at("2.5");
  std::ranges::copy(at("97.5"), std::back_inserter(all));
  figure.y = density_axis(figure.y.label.c_str(), all);
  figure.caption =
      "Density per protein. The quantiles are taken at each position by itself, so no line is "
      "the profile of one cell.";
  if (band.at("samples").front() != band["samples"].back())
    figure.caption +=
        " Only the cells that reach a position count there, and the band ends with half of them.";
  return figure;
}

}  // namespace

std::vector<Gallery> uncertainty_galleries(const Json& summary) {
  std::vector<Gallery> galleries(1);
  for (const Observable id : headline_observables) {
    const std::string name(info(id).name);
    const Json entry = summary.at("uncertainty").value(name, Json::object());
    if (entry.contains("histogram")) galleries[0].figures.push_back(histogram_figure(summary, id));
    if (entry.value("sobol_samples", 0) > 1)
      galleries[0].figures.push_back(index_figure(entry, name));
  }
  const Json& bands = summary.at("bands");
  if (bands.at("membrane").at("position").empty()) return galleries;
  const bool rod = shape_of(summary) == Shape::rod;
  galleries.push_back(
      {"Bands round the profiles",
       {band_figure({"membrane",
                     "The spot on the membrane",
                     "",
                     {rod ? x_label : s_label, true},
                     {m_label}},
                    bands["membrane"]),
        band_figure({"filament", "The filament", "", {z_label}, {f_label}}, bands.at("filament")),
        band_figure({"filament-end", "The tip of the filament", "", {z_label, true}, {f_label}},
                    bands["filament"])}});
  return galleries;
}

}  // namespace filapol
