#include <algorithm>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/digits.h"
#include "io/report/galleries.h"

namespace filapol {
namespace {

/// The summary itself, or as many of its points or frames as there are colours, evenly picked.
std::vector<Json> records_to_draw(const Json& summary, const Listing& listing, std::size_t& count) {
  constexpr std::size_t most = 6;
  if (listing.key.empty()) return std::vector(count = 1, summary);
  listing.for_each([&](const Json& record) { count += std::size_t(record.contains("scans")); });
  std::vector<Json> picked;
  std::size_t number = 0;
  listing.for_each([&](const Json& record) {
    if (!record.contains("scans")) return;
    const std::size_t next =
        count > most ? picked.size() * (count - 1) / (most - 1) : picked.size();
    if (number++ == next) picked.push_back(record);
  });
  return picked;
}

std::string label_of(const Json& record) {
  if (record.contains("time")) return fmt::format("t = {} s", format_number(record["time"], 3));
  std::vector<std::string> settings;
  for (const Json varied = record.value("varied", Json::object());
       const auto& [key, value] : varied.items())
    settings.push_back(equation(key, decode_number(value), 3, key_named(key).kind.unit));
  return fmt::format("{}", fmt::join(settings, ", "));
}

/// Of the proteins at one pole, or 0 if it is not known, as after a bleach.
double number_of_proteins(const Json& summary, const Json& record) {
  if (!summary.at("settings").value("bleach", Json()).is_null()) return 0;
  return copies_per_pole(
      decode_parameters(record.value("parameters", summary.at("parameters")), shape_of(summary)));
}

std::string caption_of(const Json& summary, const std::vector<Curve>& curves, bool counted) {
  const Json& settings = summary.at("settings");
  const double blur = settings.at("scans").at("blur");
  std::string caption =
      blur > 0 ? fmt::format("Blurred by a Gaussian with a standard deviation of {} µm.",
                             format_number(blur))
               : "Without blur.";
  if (!counted) caption += " Density per protein.";
  if (settings.value("half", false))
    caption += " It is the mean of the bleached half and the other.";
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

}  // namespace

Curve scan_curve(const Json& scan, double factor, std::string label, int colour) {
  const std::vector<double> positions = scan.at("position");
  std::vector<std::size_t> order(positions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t n) { return positions[n]; });
  Curve curve{std::move(label), order.size() > 40 ? Stroke::solid : Stroke::joined_points, colour};
  for (const std::size_t n : order) {
    curve.x.push_back(positions[n]);
    curve.y.push_back(factor * decode_number(scan.at("value").at(n)));
    curve.error.push_back(factor * decode_number(scan.at("error").at(n)));
  }
  return curve;
}

Figure scan_frame(const std::string& compartment) {
  const bool membrane = compartment == "membrane";
  return {.name = "scan-" + compartment,
          .title = membrane ? "A scan of the membrane, through the pole" : "A scan of the filament",
          .x = {membrane ? "position along the membrane x (µm)" : z_label},
          .y = {membrane ? m_label : f_label, false, 0}};
}

std::vector<Figure> scan_figures(const Json& summary, const Listing& listing) {
  if (!summary.at("settings").contains("scans")) return {};
  std::size_t count = 0;
  const std::vector<Json> records = records_to_draw(summary, listing, count);
  if (records.empty()) return {};
  const bool counted = std::ranges::all_of(
      records, [&](const Json& record) { return number_of_proteins(summary, record) > 0; });
  std::vector<Figure> figures;
  for (const auto& [compartment, unused] : records.front().at("scans").items()) {
    Figure figure = scan_frame(compartment);
    if (counted)
      figure.y.label = compartment == "membrane" ? "proteins per µm²" : "proteins per µm";
    for (const Json& record : records) {
      figure.curves.push_back(scan_curve(record["scans"][compartment],
                                         counted ? number_of_proteins(summary, record) : 1,
                                         label_of(record), int(figure.curves.size())));
    }
    figure.caption = caption_of(summary, figure.curves, counted);
    if (count > records.size())
      figure.caption +=
          fmt::format(" These are {} of the {} {}.", records.size(), count, listing.key);
    figures.push_back(std::move(figure));
  }
  return figures;
}

}  // namespace filapol
