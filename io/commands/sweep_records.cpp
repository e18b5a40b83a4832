#include "io/commands/sweep_records.h"

#include <boost/crc.hpp>

#include "io/base/digits.h"
#include "io/base/text_file.h"
#include "io/input/labels.h"
#include "io/store/remarks.h"
#include "io/store/scans.h"

namespace filapol {
namespace {

std::vector<std::string_view> varied_keys(const Design& design) {
  std::vector<std::string_view> keys;
  for (const Setting& setting : design.settings(0)) keys.push_back(setting.key);
  return keys;
}

}  // namespace

Json sweep_settings(const Specification& base, const Design& design) {
  boost::crc_32_type digest;
  for (const SweepAxis& axis : design.axes()) {
    digest.process_bytes(axis.values.data(), axis.values.size() * sizeof(double));
    for (const std::string& label : axis.labels)
      digest.process_bytes(label.c_str(), label.size() + 1);
  }
  Json held = Json::array();
  for (const Setting& group : base.groups()) held.push_back(group.key);
  return {{"varied", varied_keys(design)},
          {"held", held},
          {"count", design.size()},
          {"digest", digest.checksum()}};
}

Json point_record(const Design& design, std::size_t point, const SweepPoint& found) {
  const PointOutcome& outcome = found.outcome;
  constexpr std::array statuses{"ok", "missed_tolerance", "failed"};
  Json record{{"varied", Json::object()}, {"parameters", Json::object()}};
  if (outcome.parameters) record["parameters"] = encode_parameters(*outcome.parameters);
  for (const Setting& setting : design.settings(point)) {
    record["varied"][setting.key] = encode_number(setting.value);
    if (!outcome.parameters && key_named(setting.key).parameter == setting.key) {
      record["parameters"][setting.key] = encode_number(setting.value);
    }
  }
  const SweepAxis& table = design.axes().front();
  Warnings warnings;
  for (std::size_t n = 0; const std::string& label : table.labels_of(design.choices(point)[0])) {
    record["labels"][table.label_names[n++]] = label;
    if (auto warning = summary_row_warning(label); warning && warnings.empty())
      warnings.push_back(*warning);
  }
  const Parameters p = outcome.parameters.value_or(Parameters{});
  record["observables"] = encode_observables(p, outcome.observables(), Role::primary);
  record["derived"] = encode_observables(p, outcome.observables(), Role::derived);
  record["status"] = statuses.at(std::size_t(outcome.status));
  if (outcome.status != PointOutcome::Status::ok)
    record["reason"] = decode_text(outcome.reason.data());
  if (outcome.tolerance) record["tolerance"] = *outcome.tolerance;
  if (outcome.scans_missed) warnings.push_back(profiles_missed("scans"));
  add_warnings(record, warnings);
  if (outcome.status != PointOutcome::Status::failed) {
    add_scans(record, found.scans);
    add_warnings(record, warnings_about({.parameters = p,
                                         .observables = outcome.observables(),
                                         .far_end_density = outcome.far_end_density}));
  }
  return record;
}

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

std::vector<Column> sweep_columns(const Design& design, const Listing& points) {
  Json seen{
      {"parameters", Json::object()}, {"observables", Json::object()}, {"derived", Json::object()}};
  points.for_each([&](const Json& record) {
    for (const auto& [group, entries] : seen.items()) {
      if (record[group].size() > entries.size()) entries.update(record[group]);
    }
  });
  std::vector<Column> columns;
  const auto add_key = [&](const char* group, const std::string& key) {
    if (std::ranges::count(columns, key, &Column::name) > 0) return;
    columns.push_back(
        {key, Json::json_pointer() / group / key, unit_symbols(key_named(key).kind.unit)});
  };
  for (const std::string_view key : varied_keys(design)) add_key("varied", std::string(key));
  add_estimate_columns(columns, "observables", seen["observables"]);
  add_estimate_columns(columns, "derived", seen["derived"]);
  for (const auto& [key, value] : seen["parameters"].items()) add_key("parameters", key);
  for (const char* name : {"status", "reason", "warnings"})
    columns.push_back({name, Json::json_pointer() / name, ""});

  std::vector<Column> labels;
  for (const std::string& name : design.axes().front().label_names) {
    const bool taken = std::ranges::count(columns, name, &Column::name) > 0;
    labels.push_back({taken ? "label_" + name : name, Json::json_pointer() / "labels" / name, ""});
  }
  columns.insert(columns.begin(), labels.begin(), labels.end());
  return columns;
}

}  // namespace filapol
