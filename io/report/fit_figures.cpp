#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/fitted_curves.h"
#include "io/report/galleries.h"
#include "io/report/present.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string name_of_set(const FittedData& data) { return excerpt(data.name, 60); }

Curve level_line(double height, const std::vector<double>& x, Stroke stroke, std::string label) {
  return {std::move(label), stroke, Curve::black, {x.front(), x.back()}, {height, height}};
}

/// Between the computed points, the root of the rise is straight, which makes a parabola of it.
Curve smooth_profile(const Curve& points, bool logarithmic, double highest) {
  constexpr int pieces = 12;
  Curve line{"likelihood curve", Stroke::solid};
  for (std::size_t n = 0; n + 1 < points.x.size(); ++n) {
    const double from = points.x[n];
    const double to = points.x[n + 1];
    for (int k = 0; k <= pieces; ++k) {
      const double t = double(k) / pieces;
      const double rise =
          std::pow(std::lerp(std::sqrt(points.y[n]), std::sqrt(points.y[n + 1]), t), 2);
      line.x.push_back(logarithmic ? from * std::pow(to / from, t) : std::lerp(from, to, t));
      line.y.push_back(std::min(rise, 2 * highest));
    }
  }
  return line;
}

Figure profile_figure(const std::string& name, const FittedValue& entry, std::size_t number) {
  constexpr double highest = 6;
  const Curve points{"likelihood curve", Stroke::dots, 0, entry.profile.value, entry.profile.rise};
  const bool logarithmic = points.x.front() > 0 && points.x.back() > 5 * points.x.front();

  std::string caption = fmt::format(
      "How much worse the best fit gets if this parameter is held at another value. The 95% "
      "interval is where it stays below the dashed line: {}.",
      entry.format_interval());
  if (!entry.note.empty()) caption += fmt::format(" Note that {}.", entry.note);
  return {.name = fmt::format("likelihood-{}", number),
          .title = fmt::format("{} is {}", name, entry.verdict),
          .caption = caption,
          .x = {with_unit(name, entry.unit), logarithmic},
          .y = {"rise in χ²", false, -0.2, highest},
          .curves = {smooth_profile(points, logarithmic, highest), points,
                     level_line(interval_rise, points.x, Stroke::dashed, "95% limit")}};
}

/// One data set over the line that is fitted to it, and its residuals. `number` counts from 1.
std::vector<Figure> data_figures(const FittedData& data, std::size_t number) {
  if (!data.curve.time.empty()) return kymograph_figures(data, number);
  const std::vector<Trace> traces = traces_of(data);
  const Trace main = main_trace(data);
  Figure both = empty_data_figure(data, fmt::format("data-{}", number));
  if (traces.size() > 1) {
    for (const Trace& trace : traces)
      both.curves.push_back({"single cells", Stroke::dotted, 5, trace.x, trace.value});
    both.caption += fmt::format(
        " Each of the {} files is shifted and scaled onto the first, as far as the fit does so.",
        traces.size());
  }
  append(both.curves, {{traces.size() > 1 ? data.name + ", mean" : data.name, Stroke::points, 0,
                        main.x, main.value, main.error},
                       {"model", Stroke::solid, 1, data.line_position, data.line_value}});
  const bool has_frames_before = main.x.front() < data.shift.value;
  both.caption += fmt::format(
      "{} The line is the model at the best fit{}.",
      main.error.empty() ? "" : " Bars are standard errors.",
      !data.bleach        ? ""
      : has_frames_before ? ", from its level before the bleach"
                          : fmt::format(", from a level before the bleach that is taken as {}",
                                        format_number(data.line_value.front(), 3)));
  std::vector<double> x;
  for (const Trace& trace : traces) append(x, trace.x);
  const auto [least, most] = std::ranges::minmax(x);
  const Figure residuals{
      .name = fmt::format("residuals-{}", number),
      .title = fmt::format("Residuals of {}", name_of_set(data)),
      .caption =
          data.verdict + (data.cells.empty()
                              ? " Noise would leave 19 points in 20 between the dotted lines."
                              : " These are the residuals of the common fit."),
      .x = both.x,
      .y = {data.noise_estimated ? "(data − model) / noise" : "(data − model) / error"},
      .curves = {{data.name, Stroke::points, 0, x, data.curve.residual},
                 level_line(0, {least, most}, Stroke::dashed, "model"),
                 level_line(-1.96, {least, most}, Stroke::dotted, "95% of noise"),
                 level_line(1.96, {least, most}, Stroke::dotted, "95% of noise")}};
  return {both, residuals};
}

/// Its condition, and its own name if that condition does not tell it from the others.
std::string label_in_overlay(const FittedData& data, std::span<const FittedData* const> sets) {
  if (data.of_condition.empty()) return data.name;
  return std::ranges::count(sets, data.of_condition, &FittedData::of_condition) > 1
             ? fmt::format("{}, {}", data.of_condition, data.name)
             : data.of_condition;
}

/// Scans or recoveries of one experiment, on top of each other.
Figure overlay_of(std::span<const FittedData* const> sets, std::size_t number) {
  const FittedData& first = *sets[0];
  Figure figure = empty_data_figure(first, fmt::format("conditions-{}", number));
  figure.title = "The conditions side by side";
  const auto owner_of_scale = [](const FittedData* data) {
    return data->scale.same_as.empty() ? data->name : data->scale.same_as;
  };
  const bool share_scale =
      std::ranges::count(sets, owner_of_scale(sets[0]), owner_of_scale) == std::ssize(sets);
  figure.x.label = first.bleach ? "time since the bleach (s)" : "distance from the pole (µm)";
  figure.y.label = first.bleach  ? "recovery, from 0 just after the bleach"
                   : share_scale ? "intensity above the offset"
                                 : "intensity, relative to its peak";
  for (int colour = 0; const FittedData* data : sets) {
    Trace trace = main_trace(*data);
    Curve line{label_in_overlay(*data, sets), stroke_of(colour), colour, data->line_position,
               data->line_value};
    const double height = share_scale    ? 1
                          : first.bleach ? data->scale.value
                                         : std::ranges::max(line.y) - data->offset.value;
    for (std::vector<double>* places : {&trace.x, &line.x}) {
      for (double& x : *places) x -= data->shift.value;
    }
    for (std::vector<double>* values : {&trace.value, &line.y}) {
      for (double& y : *values) y = (y - data->offset.value) / height;
    }
    for (double& error : trace.error) error /= height;
    if (first.bleach) {  // without its level before the bleach
      line.x.erase(line.x.begin(), line.x.begin() + 2);
      line.y.erase(line.y.begin(), line.y.begin() + 2);
    }
    append(figure.curves,
           {{line.label, Stroke::points, colour++, trace.x, trace.value, trace.error}, line});
  }
  const auto is_positive = [](const Curve& curve) {
    return std::ranges::none_of(curve.y, [](double y) { return y < 0; });
  };
  if (std::ranges::all_of(figure.curves, is_positive)) figure.y.from = 0;
  figure.caption += fmt::format(
      " Points are the data, and lines the model. Each has its shift and its offset taken off{}.",
      share_scale    ? ". They share one scale"
      : first.bleach ? ", and is divided by its scale"
                     : ", and is divided by the peak of its model");
  for (const FittedData* data : sets) {
    if (const std::size_t cells = std::max(data->files.size(), data->cells.size()); cells > 1)
      figure.caption +=
          fmt::format(" {} is the mean of {} cells.", label_in_overlay(*data, sets), cells);
  }
  if (std::ranges::any_of(figure.curves, [](const Curve& curve) { return !curve.error.empty(); }))
    figure.caption += " Bars are standard errors.";
  return figure;
}

/// One for each experiment that has been done on several cells of the fit.
std::vector<Figure> overlays_of(const FitSummary& fit) {
  std::map<std::tuple<std::string, std::string, double, bool>, std::vector<const FittedData*>>
      experiments;
  for (const FittedData& data : fit.data) {
    if (data.curve.time.empty() && data.scale.value > 0)
      experiments[{data.kind, data.protein, data.bleach.value_or(0), data.half == true}].push_back(
          &data);
  }
  std::vector<Figure> figures;
  for (const auto& [experiment, sets] : experiments) {
    const auto differs = [&first = *sets[0]](const FittedData* data) {
      return data->cell != first.cell;
    };
    if (std::ranges::any_of(sets, differs)) figures.push_back(overlay_of(sets, figures.size() + 1));
  }
  return figures;
}

/// What each cell of a data set says of a key, beside what all say together.
Figure cells_figure(const FitSummary& fit, const FittedData& data, const std::string& key,
                    std::size_t number) {
  FittedValues keys = fit.parameters;
  if (!data.of_condition.empty()) keys.update(fit.conditions.at(data.of_condition).parameters);
  keys.update(data.parameters);
  const FittedValue& common = keys.at(key);
  Curve own{"single cells of " + data.name, Stroke::points, 0};
  for (double place = 1; const FittedCell& cell : data.cells) {
    const FittedValue* found = cell.parameters.find(key);
    if (found != nullptr && std::isfinite(found->estimate().error)) {
      own.x.push_back(place);
      own.y.push_back(found->value);
      own.error.push_back(found->estimate().error);
    }
    ++place;
  }
  const std::vector ends{0.5, double(data.cells.size()) + 0.5};
  Figure figure{fmt::format("cells-{}", number),
                fmt::format("{} in each cell of {}", key, name_of_set(data)),
                "Bars are standard errors, with all other parameters as in the fit to all cells.",
                {.label = "cell, in the order of the table", .counts = true},
                {with_unit(key, common.unit)},
                {level_line(common.value, ends, Stroke::solid, "common fit"), own}};
  if (!common.determined) return figure;
  const auto [low, high] = common.interval;
  figure.curves.insert(figure.curves.begin(),
                       {"95% interval", Stroke::band, 5, ends, {low, low}, {}, {high, high}});
  figure.caption += " The interval is for the population, so single cells may lie outside it.";
  return figure;
}

/// A bleach curve before it was normalised.
Figure raw_figure(const FittedData& data, std::size_t number) {
  const std::size_t cells = data.raw.front().values.size();
  std::vector<Curve> curves{
      {data.name +
           (cells > 1 ? fmt::format(", mean of {} bleached regions", cells) : ", bleached region"),
       Stroke::joined_points, 0},
      {"whole cell", Stroke::solid, 2},
      {"background", Stroke::solid, 3}};
  for (const Reading& reading : data.raw) {
    for (std::size_t n = 0; const auto& value : {std::optional(mean_of(reading)),
                                                 reading.whole_cell, reading.background}) {
      Curve& curve = curves[n++];
      if (!value) continue;
      curve.x.push_back(reading.position);
      curve.y.push_back(*value);
    }
  }
  std::erase_if(curves, [](const Curve& curve) { return curve.x.empty(); });
  return {.name = fmt::format("raw-{}", number),
          .title = fmt::format("{}, as it was read", name_of_set(data)),
          .caption = fmt::format("{}", fmt::join(data.steps, " ")),
          .x = {time_label},
          .y = {"intensity"},
          .curves = curves};
}

}  // namespace

std::vector<Gallery> draw(const FitReport& report) {
  const FitSummary& fit = report.fit;
  std::vector<Gallery> galleries{
      {"", overlays_of(fit)}, {"Likelihood curves"}, {"Raw curves"}, {"Single cells"}};
  for (std::size_t number = 0; const FittedData& data : fit.data) {
    append(galleries[0].figures, data_figures(data, ++number));
    if (!data.raw.empty()) galleries[2].figures.push_back(raw_figure(data, number));
    std::vector<Figure>& of_cells = galleries[3].figures;
    for (const std::string& key : data.scatter.names())
      of_cells.push_back(cells_figure(fit, data, key, of_cells.size() + 1));
  }
  FittedValues bounded = fit.adjustments();  // a scale and an offset have no bounds, and no figure
  std::erase_if(bounded, [](const auto& entry) { return !entry.second.bounds; });
  std::vector<Figure>& profiles = galleries[1].figures;
  for (const FittedValues& entries :
       {fit.keys(), fit.combinations, fit.ratios(), fit.assumed, bounded}) {
    for (const auto& [name, entry] : entries) {
      if (entry.profile.value.size() > 1)
        profiles.push_back(profile_figure(name, entry, profiles.size() + 1));
    }
  }
  return galleries;
}

}  // namespace filapol
