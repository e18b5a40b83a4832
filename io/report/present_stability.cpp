// Growth rates, and branches of steady states.

#include <fmt/format.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr int digits_of_rates = 5;

/// Such as "0, odd".
std::string symmetry_of(const Mode& mode, const Geometry& cell) {
  return std::to_string(mode.order) + (mode.odd ? ", odd" : is_mirrored_rod(cell) ? ", even" : "");
}

std::string describe_event(const BranchEvent& event, const Geometry& cell) {
  if (!event.order) return event.kind;
  if (event.poles_swap) return "crossing of a symmetric state, where the poles swap";
  const std::string mode = name_of_mode(*event.order, event.odd.value_or(false), cell);
  if (!event.frequency) return "crossing of " + mode;
  return fmt::format("Hopf point of {}, with a period of {} s", mode,
                     format_number(1 / *event.frequency, 4));
}

Section event_section(const BranchReport& report, const Geometry& cell) {
  Section section{"Folds and crossings"};
  if (report.events.empty()) {
    section.lead = "The branch has no fold in this range, and no symmetry changes its stability.";
    return section;
  }
  section.lead =
      "At a fold the branch turns back. At a crossing, the leading mode of one symmetry begins or "
      "ceases to grow.";
  section.table = {"l", {"event"}};
  add_estimate_heading(section.table, key_with_unit(report.network(), report.key()));
  add_heading(section.table, "after point");
  for (const BranchEvent& event : report.events) {
    auto& row = section.table.rows.emplace_back(1, describe_event(event, cell));
    add_estimate_cells(row, format_bounded(event, 2 + digits_for(report.settings.tolerance)));
    row.push_back(std::to_string(event.after_point));
  }
  return section;
}

}  // namespace

Section stability_section(const Report& report, bool asked_for) {
  const Stability& stability = report.state.stability.value();
  const Cell cell = report.resolved_cell();
  Section section{"Stability", capitalised(verdict_on(stability, cell))};
  if (!asked_for) {
    section.notes.emplace_back("--stability gives the growth rates.");
    return section;
  }
  const bool oscillates =
      std::ranges::any_of(stability.modes, [](const Mode& mode) { return mode.frequency > 0; });
  section.table = {"l", {"order"}};
  add_estimate_heading(section.table, "growth rate (1/s)");
  if (oscillates) add_estimate_heading(section.table, "frequency (1/s)");
  section.table.alignment += 'l';
  section.table.header.emplace_back("verdict");
  for (const Mode& mode : stability.modes) {
    auto& row = section.table.rows.emplace_back(1, symmetry_of(mode, cell));
    add_estimate_cells(row, format_bounded(mode.growth_rate, digits_of_rates));
    if (oscillates)
      add_estimate_cells(
          row, mode.frequency > 0
                   ? format_bounded({mode.frequency, mode.frequency_error}, digits_of_rates)
                   : PrintedEstimate{});
    row.emplace_back(mode.grows() ? "GROWS" : mode.fades() ? "fades" : "unclear");
  }
  section.notes.push_back(fmt::format(
      "Each is the leading mode of its symmetry. One of order n has n peaks round the axis{}. No "
      "higher order grows.",
      is_mirrored_rod(cell) ? ", and an odd one has opposite signs in the two halves" : ""));
  return section;
}

Document describe(const BranchReport& report) {
  const BranchSettings& settings = report.settings;
  const Cell cell = report.resolved_cell();
  const std::map<std::size_t, PointReport> points = shown_points(report.points);
  Section section{"Points along the branch", "", {"ll", {"point", "stability"}}};
  double last = settings.from;
  for (const auto& [number, point] : points) {
    const auto& stability = point.state.stability;
    section.table.rows.push_back(
        {point_name(number, point),
         !stability          ? ""
         : stability->stable ? "stable"
                             : "order " + symmetry_of(stability->leading(), cell) + " grows"});
    last = point.varied.at(report.key());
  }
  add_point_columns(
      section, report, points,
      {settings.varied, "", headline_names(report.network()), settings.tolerance, "branch.csv"});
  const std::string_view unit = report.network().key(report.key()).kind.unit;
  return {.lead = fmt::format(
              "A branch of steady states, from {} to {}, in {}, each to a tolerance of {}. {}",
              equation(report.key(), settings.from, 6, unit),
              last == settings.from && points.size() > 1 ? "the same value again"
                                                         : equation(report.key(), last, 6, unit),
              counted(report.points.size(), "point"), format_number(settings.tolerance),
              !report.stopped.empty()     ? "It is INCOMPLETE."
              : report.failures.count > 0 ? fmt::format("{} FAILED.", report.failures.count)
                                          : "All succeeded."),
          .sections = {event_section(report, cell), section}};
}

}  // namespace filapol
