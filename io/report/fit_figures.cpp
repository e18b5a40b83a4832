#include "io/report/fit_figures.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/store/fit_entries.h"

namespace filapol {
namespace {

constexpr const char* time_label = "time (s)";

std::string name_of_set(const Json& data) {
  return excerpt(data.at("name").get<std::string>(), 60);
}

std::string describe_experiment(const Json& data) {
  if (data.at("kind") != "recovery")
    return fmt::format("A scan of the {}.", data["kind"].get<std::string>());
  return fmt::format("The recovery from a {} bleach that reaches {} µm.",
                     data.at("half") ? "half" : "whole", format_number(data.at("bleach")));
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

Figure profile_figure(const FitEntry& fitted, std::size_t number) {
  constexpr double highest = 6;
  const Json& entry = *fitted.entry;
  const Curve points{"computed", Stroke::dots, 0, entry.at("profile").at("value"),
                     entry.at("profile").at("rise")};
  const bool logarithmic = points.x.front() > 0 && points.x.back() > 5 * points.x.front();
  const std::string unit = entry.at("unit");
  std::string caption = fmt::format(
      "How much worse the best fit gets if this is held at another value. The 95% interval is "
      "where it stays below the dashed line: {}.",
      format_interval(entry));
  if (entry.contains("note"))
    caption += fmt::format(" Note that {}.", entry["note"].get<std::string>());
  return {.name = fmt::format("likelihood-{}", number),
          .title = fmt::format("{} is {}", fitted.name, entry.at("verdict").get<std::string>()),
          .caption = caption,
          .x = {unit == "1" ? fitted.name : fmt::format("{} ({})", fitted.name, unit_symbols(unit)),
                logarithmic},
          .y = {"rise in χ²", false, -0.2, highest},
          .curves = {smooth_profile(points, logarithmic, highest), points,
                     level_line(interval_rise, points.x, Stroke::dashed, "95%")}};
}

}  // namespace

std::vector<Figure> data_figures(const Json& fit, std::size_t set,
                                 const std::vector<double>& positions,
                                 const std::vector<double>& line) {
  const Json& data = fit.at("data").at(set);
  const Json& curve = data.at("curve");
  const std::vector<double> x = curve.at("position");
  const bool is_scan = data.at("kind") != "recovery";
  const bool has_bars = !data.at("noise_estimated");
  const bool has_frames_before = x.front() < data.at("shift").at("value").get<double>();
  const std::string start =
      is_scan             ? ""
      : has_frames_before ? ", from its level before the bleach"
                          : fmt::format(", from a level before the bleach that is taken as {}",
                                        format_number(line.front(), 3));
  const PlotAxis along{is_scan ? "position (µm)" : time_label};
  const Figure both{.name = fmt::format("data-{}", set + 1),
                    .title = name_of_set(data),
                    .caption = fmt::format("{}{} The line is the model at the best fit{}.",
                                           describe_experiment(data),
                                           has_bars ? " Bars are standard errors." : "", start),
                    .x = along,
                    .y = {is_scan ? "intensity" : "recovery"},
                    .curves = {{"data", Stroke::points, 0, x, curve.at("value"),
                                has_bars ? curve.at("error") : Json::array()},
                               {"model", Stroke::solid, 1, positions, line}}};
  const Figure residuals{.name = fmt::format("residuals-{}", set + 1),
                         .title = fmt::format("Residuals of {}", name_of_set(data)),
                         .caption = data.at("verdict").get<std::string>() +
                                    " Noise would leave 19 points in 20 between the dotted lines.",
                         .x = along,
                         .y = {has_bars ? "(data − model) / error" : "(data − model) / noise"},
                         .curves = {{"", Stroke::points, 0, x, curve.at("residual")},
                                    level_line(0, x, Stroke::dashed),
                                    level_line(-1.96, x, Stroke::dotted),
                                    level_line(1.96, x, Stroke::dotted)}};
  return {both, residuals};
}

Figure raw_figure(const Json& fit, std::size_t set, const Measurement& measurement) {
  const std::size_t cells = measurement.raw.front().values.size();
  std::vector<Curve> curves{
      {cells > 1 ? fmt::format("bleached region, mean of {}", cells) : "bleached region",
       Stroke::joined_points, 0},
      {"whole cell", Stroke::solid, 2},
      {"background", Stroke::solid, 3}};
  for (const Reading& reading : measurement.raw) {
    for (std::size_t n = 0; const auto& value : {std::optional(mean_of(reading)),
                                                 reading.whole_cell, reading.background}) {
      Curve& curve = curves[n++];
      if (!value) continue;
      curve.x.push_back(reading.position);
      curve.y.push_back(*value);
    }
  }
  std::erase_if(curves, [](const Curve& curve) { return curve.x.empty(); });
  return {.name = fmt::format("raw-{}", set + 1),
          .title = fmt::format("{}, as it was read", name_of_set(fit.at("data").at(set))),
          .caption = fmt::format("{}", fmt::join(measurement.steps, " ")),
          .x = {time_label},
          .y = {"intensity"},
          .curves = curves};
}

std::vector<Figure> profile_figures(const Json& fit) {
  std::vector<FitEntry> adjustments = fitted_adjustments(fit);
  std::erase_if(adjustments,
                [](const FitEntry& fitted) { return !fitted.entry->contains("bounds"); });
  std::vector<Figure> figures;
  for (const auto& entries :
       {fitted_keys(fit), named_entries(fit.at("combinations")), adjustments}) {
    for (const FitEntry& fitted : entries)
      figures.push_back(profile_figure(fitted, figures.size() + 1));
  }
  return figures;
}

}  // namespace filapol
