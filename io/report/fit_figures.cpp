

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/galleries.h"
#include "io/report/present.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string name_of_set(const FittedData& data) { return excerpt(data.name, 60); }

std::string describe_experiment(const FittedData& data) {
  if (!data.bleach) return fmt::format("A scan of the {}.", data.kind);
  return fmt::format("The recovery from a {} bleach that reaches {} µm.",
                     data.half == true ? "half" : "whole", format_number(*data.bleach));
}

Curve level_line(double height, const std::vector<double>& x, Stroke stroke,
                 std::string label = {}) {
  return {std::move(label), stroke, Curve::black, {x.front(), x.back()}, {height, height}};
}

/// Between the computed points, the root of the rise is straight, which makes a parabola of it.
Curve smooth_profile(const Curve& points, bool logarithmic, double highest) {
  constexpr int pieces = 12;
  Curve line{"profile", Stroke::solid};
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
  const Curve points{"computed", Stroke::dots, 0, entry.profile.value, entry.profile.rise};
  const bool logarithmic = points.x.front() > 0 && points.x.back() > 5 * points.x.front();

  std::string caption = fmt::format(
      "How much worse the best fit gets if this is held at another value. The 95% interval is "
      "where it stays below the dashed line: {}.",
      entry.format_interval());
  if (!entry.note.empty()) caption += fmt::format(" Note that {}.", entry.note);
  return {.name = fmt::format("likelihood-{}", number),
          .title = fmt::format("{} is {}", name, entry.verdict),
          .caption = caption,
          .x = {with_unit(name, entry.unit), logarithmic},
          .y = {"rise in χ²", false, -0.2, highest},
          .curves = {smooth_profile(points, logarithmic, highest), points,
                     level_line(interval_rise, points.x, Stroke::dashed, "95%")}};
}

/// One data set over the line that is fitted to it, and its residuals. `number` counts from 1.
std::vector<Figure> data_figures(const FittedData& data, std::size_t number) {
  const FittedData::Points& curve = data.curve;
  const std::vector<double>& x = curve.position;
  const bool is_scan = !data.bleach;
  const bool has_bars = !data.noise_estimated;
  const bool has_frames_before = x.front() < data.shift.value;
  const std::string start =
      is_scan             ? ""
      : has_frames_before ? ", from its level before the bleach"
                          : fmt::format(", from a level before the bleach that is taken as {}",
                                        format_number(data.line_value.front(), 3));
  const PlotAxis along{is_scan ? "position (µm)" : time_label};
  const Figure both{.name = fmt::format("data-{}", number),
                    .title = name_of_set(data),
                    .caption = fmt::format("{}{} The line is the model at the best fit{}.",
                                           describe_experiment(data),
                                           has_bars ? " Bars are standard errors." : "", start),
                    .x = along,
                    .y = {is_scan ? "intensity" : "recovery"},
                    .curves = {{"data", Stroke::points, 0, x, curve.value,
                                has_bars ? curve.error : std::vector<double>()},
                               {"model", Stroke::solid, 1, data.line_position, data.line_value}}};
  const Figure residuals{
      .name = fmt::format("residuals-{}", number),
      .title = fmt::format("Residuals of {}", name_of_set(data)),
      .caption = data.verdict + " Noise would leave 19 points in 20 between the dotted lines.",
      .x = along,
      .y = {has_bars ? "(data − model) / error" : "(data − model) / noise"},
      .curves = {{"", Stroke::points, 0, x, curve.residual},
                 level_line(0, x, Stroke::dashed),
                 level_line(-1.96, x, Stroke::dotted),
                 level_line(1.96, x, Stroke::dotted)}};
  return {both, residuals};
}

/// A bleach curve before it was normalised.
Figure raw_figure(const FittedData& data, std::size_t number) {
  const std::size_t cells = data.raw.front().values.size();
  std::vector<Curve> curves{
      {cells > 1 ? fmt::format("bleached region, mean of {}", cells) : "bleached region",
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
  std::vector<Gallery> galleries{{""}, {"Likelihood profiles"}, {"Raw curves"}};
  for (std::size_t number = 0; const FittedData& data : fit.data) {
    append(galleries[0].figures, data_figures(data, ++number));
    if (!data.raw.empty()) galleries[2].figures.push_back(raw_figure(data, number));
  }
  FittedValues bounded = fit.adjustments();  // a scale and an offset have no bounds, and no figure
  std::erase_if(bounded, [](const auto& entry) { return !entry.second.bounds; });
  std::vector<Figure>& profiles = galleries[1].figures;
  for (const FittedValues& entries : {fit.keys(), fit.combinations, bounded}) {
    for (const auto& [name, entry] : entries)
      profiles.push_back(profile_figure(name, entry, profiles.size() + 1));
  }
  return galleries;
}

}  // namespace filapol
