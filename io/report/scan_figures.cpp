#include <algorithm>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/galleries.h"
#include "io/report/point_plot.h"
#include "io/report/present.h"
#include "text/digits.h"

namespace filapol {
namespace {

/// Those that have scans, evenly picked if they are too many. `count` is how many there are.
std::vector<PointReport> points_to_draw(const PointList& points, std::size_t& count) {
  std::size_t most = palette.size();
  points.for_each([&](const PointReport& point) {
    count += point.state.scans.empty() ? 0 : 1;
    // No strain can stand in for another, as a neighbouring value can.
    if (!point.labels.empty()) most = 2 * palette.size();
  });
  std::vector<PointReport> picked;
  std::size_t number = 0;
  points.for_each([&](const PointReport& point) {
    if (point.state.scans.empty()) return;
    const std::size_t next =
        count > most ? picked.size() * (count - 1) / (most - 1) : picked.size();
    if (number++ == next) picked.push_back(point);
  });
  return picked;
}

/// Its name, and each key that differs among the points of that name.
std::string label_of(const Network& network, const PointReport& point,
                     const std::vector<PointReport>& all) {
  if (point.time) return fmt::format("t = {} s", format_number(*point.time, 3));
  const std::string name = name_from_labels(point);
  std::vector<std::string> parts(name.empty() ? 0 : 1, name);
  for (const auto& setting : point.varied) {
    const auto differs = [&](const PointReport& other) {
      return name_from_labels(other) == name && other.varied.at(setting.first) != setting.second;
    };
    if (name.empty() || std::ranges::any_of(all, differs))
      parts.push_back(
          equation(setting.first, setting.second, 3, network.key(setting.first).kind.unit));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

/// Of the proteins at one pole, or 0 if it is not known, as after a bleach.
double number_of_proteins(const AnyReport& report, const PointReport& point) {
  const auto* evolution = report.as<EvolveReport>();
  if (evolution != nullptr && evolution->settings.bleach) return 0;
  const Cell cell =
      report->cell.with(evolution != nullptr ? report->cell.parameters : point.parameters);
  return cell.copies / poles(cell);
}

std::string caption_of(const AnyReport& report, const std::string& compartment,
                       const std::vector<Curve>& curves, bool counted) {
  const bool on_membrane = compartment == "membrane";
  const double blur = report.scans().blur;
  std::string caption =
      blur > 0 ? fmt::format("Blurred by a Gaussian with a standard deviation of {} µm.",
                             format_number(blur))
               : "Without blur.";
  if (!counted) caption += " " + density_words(report->cell) + ".";
  if (const double depth = report.scans().cytosol; depth > 0 && on_membrane)
    caption += fmt::format(" It includes the light of {} µm of cytosol.", format_number(depth));
  const auto* evolution = report.as<EvolveReport>();
  if (evolution != nullptr && evolution->settings.half && on_membrane)
    caption += " The bleached half lies at x > 0.";
  double peak = 0;
  double error = 0;
  for (const Curve& curve : curves) {
    peak = std::max(peak, std::ranges::max(curve.y));
    error = std::max(error, std::ranges::max(curve.error));
  }
  if (peak > 0)
    caption += fmt::format(" The largest error is {} of the peak.", format_number(error / peak, 1));
  return caption;
}

std::vector<Figure> scan_figures(const AnyReport& report) {
  std::size_t count = 0;
  const std::vector<PointReport> points = points_to_draw(states_of(report.common()), count);
  if (points.empty()) return {};
  const bool counted = std::ranges::all_of(
      points, [&](const PointReport& point) { return number_of_proteins(report, point) > 0; });
  std::vector<Figure> figures;
  for (const std::string& compartment : points.front().state.scans.names()) {
    Figure& figure = figures.emplace_back(empty_scan_figure(compartment));
    if (counted)
      figure.y.label = compartment == "membrane" ? "proteins per µm²" : "proteins per µm";
    for (const PointReport& point : points) {
      figure.curves.push_back(scan_curve(
          point.state.scans.at(compartment), counted ? number_of_proteins(report, point) : 1,
          label_of(report->network(), point, points), int(figure.curves.size())));
    }
    figure.caption = caption_of(report, compartment, figure.curves, counted);
    if (count > points.size())
      figure.caption += fmt::format(" These are {} of the {} {}.", points.size(), count,
                                    points[0].time ? "frames" : "points");
  }
  return figures;
}

}  // namespace

Curve scan_curve(const ScanReport& scan, double factor, std::string label, int colour) {
  const std::vector<double>& positions = scan.position;
  std::vector<std::size_t> order(positions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t n) { return positions[n]; });
  Curve curve{std::move(label),
              stroke_of(colour, order.size() > 40 ? Stroke::solid : Stroke::joined_points), colour};
  for (const std::size_t n : order) {
    curve.x.push_back(positions[n]);
    curve.y.push_back(factor * scan.value.at(n));
    curve.error.push_back(factor * scan.error.at(n));
  }
  return curve;
}

Figure empty_scan_figure(const std::string& compartment) {
  const bool membrane = compartment == "membrane";
  return {.name = "scan-" + compartment,
          .title = membrane ? "A scan of the membrane, through the pole" : "A scan of the filament",
          .x = {membrane ? "position along the membrane x (µm)" : z_label},
          .y = {membrane ? m_label : f_label, false, 0}};
}

std::vector<Gallery> galleries_of(const AnyReport& report) {
  std::vector<Gallery> galleries = std::visit([](const auto& kind) { return draw(kind); }, report);
  if (!report.scans().empty()) {
    const std::vector<Figure> scans = scan_figures(report);
    std::vector<Figure>& first = galleries.at(0).figures;
    first.insert(first.begin(), scans.begin(), scans.end());
  }
  // A declared observable may have the name of another figure.
  std::set<std::string> taken;
  for (Gallery& gallery : galleries) {
    for (Figure& figure : gallery.figures)
      while (!taken.insert(figure.name).second) figure.name += '_';
  }
  return galleries;
}

}  // namespace filapol
