#include "io/commands/sweep_records.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "exact/closed_form.h"
#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/base/text_file.h"
#include "io/input/labels.h"
#include "io/input/observable_text.h"
#include "io/store/remarks.h"
#include "io/store/scans.h"
#include "model/digest.h"
#include "model/errors.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

/// How many points are not ok, and the reasons of the first few.
Json list_failures(const Listing& points) {
  constexpr std::size_t most_listed = 10;
  Json first = Json::array();
  int count = 0;
  int number = 0;
  points.for_each([&](const Json& record) {
    ++number;
    if (record["status"] == "ok") return;
    ++count;
    if (first.size() < most_listed)
      first.push_back({{"point", number}, {"reason", record["reason"]}});
  });
  return {{"count", count}, {"first", first}};
}

}  // namespace

Json sweep_settings(const Specification& base, const Design& design) {
  Digest digest;
  Json axes = Json::object();
  for (const SweepAxis& axis : design.axes()) {
    for (std::size_t column = 0; column < axis.keys.size(); ++column) {
      std::vector<double> values;
      for (std::size_t n = column; n < axis.values.size(); n += axis.keys.size())
        values.push_back(axis.values[n]);
      axes[axis.keys[column]] = outline_of(values);
    }
    if (!axis.label_names.empty()) axes["labels"] = axis.label_names;
    digest.add(axis.values);
    for (const std::string& label : axis.labels) digest.add(label + '\0');
  }
  Json varied = Json::array();
  for (const Setting& setting : design.settings(0)) varied.push_back(setting.key);
  return {{"varied", varied},
          {"axes", axes},
          {"held", held_keys(base)},
          {"count", design.size()},
          {"digest", digest.value()}};
}

Json point_record(std::span<const Setting> varied, const SweepPoint& found) {
  const PointOutcome& outcome = found.outcome;
  constexpr std::array statuses{"ok", "missed_tolerance", "failed", "infeasible"};
  Json record{{"varied", Json::object()}, {"parameters", Json::object()}};
  if (outcome.parameters) record["parameters"] = encode_parameters(*outcome.parameters);
  for (const Setting& setting : varied) {
    record["varied"][setting.key] = encode_number(setting.value);
    if (!outcome.parameters && key_named(setting.key).parameter == setting.key) {
      record["parameters"][setting.key] = encode_number(setting.value);
    }
  }
  const Parameters p = outcome.parameters.value_or(Parameters{});
  record["observables"] = encode_observables(p, outcome.observables(), Role::primary);
  record["derived"] = encode_observables(p, outcome.observables(), Role::derived);
  record["status"] = statuses.at(std::size_t(outcome.status));
  if (outcome.status != PointOutcome::Status::ok)
    record["reason"] = decode_text(outcome.reason.data());
  if (outcome.tolerance) record["tolerance"] = *outcome.tolerance;
  add_warnings(record, outcome.scans_missed ? Warnings{profiles_missed("scans")} : Warnings{});
  if (outcome.status != PointOutcome::Status::failed) {
    add_scans(record, found.scans);
    add_sensitivities(record, p, outcome.sensitivities());
    add_warnings(record, warnings_about({.parameters = p,
                                         .observables = outcome.observables(),
                                         .far_end_density = outcome.far_end_density}));
  }
  return record;
}

Json point_record(const Design& design, std::size_t point, const SweepPoint& found) {
  Json record = point_record(design.settings(point), found);
  const SweepAxis& table = design.axes().front();
  Warnings warnings;
  for (std::size_t n = 0; const std::string& label : table.labels_of(design.choices(point)[0])) {
    record["labels"][table.label_names[n++]] = label;
    if (auto warning = summary_row_warning(label); warning && warnings.empty())
      warnings.push_back(*warning);
  }
  add_warnings(record, warnings);
  return record;
}

void summarise_points(Json& summary, const Listing& points) {
  summary["drives"] = describe_drives(points);
  add_warnings(summary, gather_warnings(points));
  summary["failures"] = list_failures(points);
}

void show_point(Front& front, std::size_t point, std::span<const Setting> varied,
                const PointOutcome& outcome) {
  if (!front.is_watched() || outcome.status == PointOutcome::Status::failed) return;
  const Parameters& p = outcome.parameters.value();
  const Result result = outcome.tolerance
                            ? solve_steady(p, *outcome.tolerance, Communicator::self())
                            : closed_form(p);
  std::vector<std::string> changes;
  for (const Setting& setting : varied)
    changes.push_back(equation(setting.key, setting.value, 4, key_named(setting.key).kind.unit));
  front.show(p, result.profiles,
             {int(point), double(point + 1), fmt::format("{}", fmt::join(changes, ", "))});
}

Json read_plots(std::span<const std::string> arguments) {
  Json plots = Json::array();
  for (const std::string& argument : arguments) {
    const std::vector<std::string_view> names = split(argument, ':');
    if (names.size() != 2) {
      throw InputError(
          fmt::format("--plot {}: write it as Y:X, such as --plot polarization:power. Repeat it "
                      "for more figures.",
                      excerpt(argument)));
    }
    const Json plot{{"y", read_observable_or_key(names[0], "--plot")},
                    {"x", read_observable_or_key(names[1], "--plot")}};
    if (std::ranges::count(plots, plot) == 0) plots.push_back(plot);
  }
  return plots;
}

}  // namespace filapol
