#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

using ShownPoints = std::map<std::size_t, PointReport>;

std::string describe_range(double from, double to, std::string_view unit) {
  const std::string start = from == to ? "" : format_number(from, 7) + " to ";
  return std::string(
      trimmed(fmt::format("{}{} {}", start, format_number(to, 7), pretty_unit(unit))));
}

/// The objective and the limited observables, and in any case the first and the last of the
/// headline: for the paper, the polarization and its cost.
std::vector<std::string> shown_with(const OptimizeSettings& settings, const Network& network) {
  Named<bool> shown{{settings.objective(), true}};
  for (const auto& limit : settings.limits) shown[limit.observable] = true;
  const std::vector<std::string> headline = headline_names(network);
  shown.update({{headline.front(), true}, {headline.back(), true}});
  return shown.names();
}

std::string describe_search(const OptimizeReport& report, const ShownPoints& points) {
  const OptimizeSettings& settings = report.settings;
  const Network& network = report.network();
  std::vector<std::string> limits;
  for (const auto& limit : settings.limits) limits.push_back(describe_limit(network, limit));
  std::string text =
      fmt::format("The {}{}{}, for {}.", describe_goal(settings), limits.empty() ? "" : " with ",
                  in_words(limits), describe_box(network, settings));
  if (report.failures.count > 0) {
    text += points.size() == 1 ? " The search FAILED."
                               : fmt::format(" {} of the {} points FAILED.", report.failures.count,
                                             report.points.size());
    if (std::ranges::any_of(
            points, [](const auto& shown) { return shown.second.status == Status::infeasible; }))
      text += " Where no cell meets the limits, the table has the one that comes closest.";
    return text;
  }
  if (points.size() > 1) return text;
  const std::string& objective = settings.objective();
  return text + fmt::format(" The best cell has {}.",
                            equation(objective, points.at(1).state.observed(objective).value, 4,
                                     network.unit_of_observable(objective)));
}

Section restraint_section(const OptimizeSettings& settings, const ShownPoints& points) {
  Section section{
      "What limits the optimum",
      fmt::format(
          "In brackets is the percent by which the {} improves if that limit or bound gives "
          "way by one percent.",
          settings.objective()),
      {"lllr", {"point", "limits", "bounds", "starts that agree"}}};
  const auto with_gain = [](const std::string& text, double gain) {
    return std::abs(gain) > 0 ? fmt::format("{} ({:.2f})", text, std::abs(gain)) : text;
  };
  const auto cell = [](const std::vector<std::string>& items) {
    return items.empty() ? "none" : fmt::format("{}", fmt::join(items, ", "));
  };
  for (const auto& [number, point] : points) {
    if (point.status == Status::failed) continue;
    std::vector<std::string> limits;
    std::vector<std::string> bounds;
    for (const LimitReport& limit : point.limits.value())
      if (limit.reached) limits.push_back(with_gain(limit.observable, limit.gain));
    for (const auto& [key, bound] : point.bounds.value()) {
      bounds.push_back(with_gain(fmt::format("{} {} {}", key, bound.side == "lower" ? "≥" : "≤",
                                             format_number(point.varied.at(key))),
                                 bound.gain));
    }
    section.table.rows.push_back(
        {point_name(number, point), point.is_solved() ? cell(limits) : "not met", cell(bounds),
         fmt::format("{} of {}", point.starts_agreeing.value(), settings.starts)});
  }
  section.notes.emplace_back(
      "If the optimum lies on a bound, wider bounds would give a better one. Each start finds a "
      "local optimum, so the more of them agree, the less likely it is that a better one was "
      "missed.");
  return section;
}

}  // namespace

std::string describe_goal(const OptimizeSettings& settings) {
  return (settings.maximize.empty() ? "lowest " : "highest ") + settings.objective();
}

std::string describe_box(const Network& network, const OptimizeSettings& settings) {
  std::vector<std::string> ranges;
  for (const auto& [key, ends] : settings.free)
    ranges.push_back(key + " from " +
                     describe_range(ends.low, ends.high, network.key(key).kind.unit));
  return in_words(ranges);
}

std::string describe_limit(const Network& network, const StatedLimit<std::vector<double>>& limit) {
  const auto [least, most] = std::ranges::minmax(limit.values());
  return fmt::format("{} at {} {}", limit.observable, limit.at_most ? "most" : "least",
                     describe_range(least, most, network.unit_of_observable(limit.observable)));
}

Document describe(const OptimizeReport& report) {
  const OptimizeSettings& settings = report.settings;
  const Network& network = report.network();
  const ShownPoints points = shown_points(report.points);
  Section section{.table = {"l", {"point"}}};
  const std::optional<std::size_t> ranged = settings.ranged_limit();
  if (ranged)
    add_heading(
        section.table,
        with_unit("limit", network.unit_of_observable(settings.limits[*ranged].observable)));
  for (const auto& [number, point] : points) {
    auto& row = section.table.rows.emplace_back(1, point_name(number, point));
    if (ranged) row.push_back(format_number(point.limits.value().at(*ranged).values()));
  }
  add_point_columns(
      section, report, points,
      {settings.varied, "", shown_with(settings, network), settings.tolerance, "optimum.csv"});

  Document document{.lead = describe_search(report, points), .sections = {section}};
  if (std::ranges::any_of(points, [](const auto& shown) { return shown.second.is_solved(); })) {
    document.sections[0].notes.push_back(
        fmt::format("Each ± is the error of solving that cell. The parameters are rounded here, "
                    "and have all their digits in {}.",
                    points.size() == 1 ? "best.toml" : "best-1.toml, best-2.toml and so on"));
  }
  if (Section held = restraint_section(settings, points); !held.table.rows.empty())
    document.sections.push_back(held);
  return document;
}

}  // namespace filapol
