#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/report/optimum_text.h"
#include "io/report/tables.h"
#include "io/store/listing.h"
#include "model/specification.h"

namespace filapol {
namespace {

/// The objective and the limited observables, and the polarization and its cost in any case.
std::vector<Observable> shown_with(const Json& settings) {
  std::vector<std::string> names{objective_of(settings)};
  for (const Json& limit : settings.at("limits")) names.push_back(limit.at("observable"));
  names.insert(names.end(), {"polarization", "power"});
  std::vector<Observable> shown;
  for (const std::string& name : names) {
    if (const Observable id = observable_named(name).value(); std::ranges::count(shown, id) == 0)
      shown.push_back(id);
  }
  return shown;
}

std::string describe_search(const Json& summary) {
  const Json& settings = summary.at("settings");
  std::vector<std::string> limits;
  for (const Json& entry : settings.at("limits")) limits.push_back(StatedLimit(entry).in_full());
  std::string text =
      fmt::format("The {}{}{}, for {}.", describe_goal(settings), limits.empty() ? "" : " with ",
                  in_words(limits), describe_box(settings));
  const Json& points = summary.at("points");
  const auto infeasible = [](const Json& point) { return point.at("status") == "infeasible"; };
  if (const int failures = summary.at("failures").at("count"); failures > 0) {
    text += points.size() == 1 ? " The search FAILED."
                               : fmt::format(" {} of the {} points FAILED.", failures,
                                             summary.at("listed").dump());
    if (std::any_of(points.begin(), points.end(), infeasible))
      text += " Where no cell meets the limits, the table has the one that comes closest.";
    return text;
  }
  if (points.size() > 1) return text;
  const std::string objective = objective_of(settings);
  return text + fmt::format(" The best cell has {}.",
                            equation(objective, observable_in(points[0], objective).value, 4,
                                     info(observable_named(objective).value()).unit));
}

Section restraint_section(const Json& summary) {
  const Json& settings = summary.at("settings");
  Section section{
      "What holds it back",
      fmt::format(
          "In brackets is the percent by which the {} improves if that limit or bound gives "
          "way by one percent.",
          objective_of(settings)),
      {"lllr", {"point", "limits", "bounds", "starts that agree"}}};
  const auto with_gain = [](const std::string& text, const Json& entry) {
    const double gain = std::abs(decode_number(entry.at("gain")));
    return gain > 0 ? fmt::format("{} ({:.2f})", text, gain) : text;
  };
  const auto cell = [](const std::vector<std::string>& items) {
    return items.empty() ? "none" : fmt::format("{}", fmt::join(items, ", "));
  };
  for (std::size_t n = 0; n < summary.at("points").size(); ++n) {
    const Json& point = summary["points"][n];
    if (point.at("status") == "failed") continue;
    std::vector<std::string> limits;
    std::vector<std::string> bounds;
    for (const Json& entry : point.at("limits"))
      if (entry.at("reached")) limits.push_back(with_gain(entry.at("observable"), entry));
    for (const auto& [key, entry] : point.at("bounds").items()) {
      bounds.push_back(
          with_gain(fmt::format("{} {} {}", key, entry.at("side") == "lower" ? "≥" : "≤",
                                format_number(point.at("varied").at(key))),
                    entry));
    }
    section.table.rows.push_back({point_name(summary, n),
                                  is_solved(point) ? cell(limits) : "not met", cell(bounds),
                                  fmt::format("{} of {}", point.at("starts_agreeing").dump(),
                                              settings.at("starts").dump())});
  }
  section.notes.emplace_back(
      "An optimum on a bound belongs to this box: another box has another. Each start finds a "
      "local optimum, so the more of them agree, the less likely it is that a better one was "
      "missed.");
  return section;
}

}  // namespace

Document present_optimum(const Json& summary) {
  const Json& settings = summary.at("settings");
  const Json& points = summary.at("points");
  Section section{.table = {"l", {"point"}}};
  const std::optional<std::size_t> ranged = ranged_limit(settings);
  if (ranged)
    add_heading(section.table, with_unit("limit", StatedLimit(settings["limits"][*ranged]).unit));
  for (std::size_t n = 0; n < points.size(); ++n) {
    auto& row = section.table.rows.emplace_back(1, point_name(summary, n));
    if (ranged)
      row.push_back(format_number(StatedLimit(points[n].at("limits").at(*ranged)).values[0]));
  }
  add_point_columns(section, summary, shown_with(settings), "optimum.csv");
  Document document{.lead = describe_search(summary), .sections = {section}};
  if (std::any_of(points.begin(), points.end(), is_solved)) {
    document.sections[0].notes.push_back(fmt::format(
        "Each ± is the error of solving that cell. The keys are rounded here, and whole in {}.",
        points.size() == 1 ? "best.toml" : "best-1.toml, best-2.toml and so on"));
  }
  if (Section held = restraint_section(summary); !held.table.rows.empty())
    document.sections.push_back(held);
  return document;
}

}  // namespace filapol
