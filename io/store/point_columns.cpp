#include "io/store/point_columns.h"

#include <fmt/format.h>

#include "io/base/digits.h"
#include "model/specification.h"

namespace filapol {

std::vector<Column> point_columns(const Listing& points, std::vector<Column> leading) {
  Json seen;
  for (const char* group :
       {"labels", "varied", "parameters", "observables", "derived", "sensitivity"})
    seen[group] = Json::object();
  const auto breadth = [](const Json& entries) {  // the sensitivities have two levels
    return entries.size() + (entries.empty() ? 0 : entries.front().size());
  };
  points.for_each([&](const Json& record) {
    for (const auto& [group, entries] : seen.items()) {
      if (record.contains(group) && breadth(record[group]) > breadth(entries))
        entries.update(record[group]);
    }
  });
  std::vector<Column> columns;
  const auto add_keys = [&](const char* group) {
    for (const auto& [key, value] : seen[group].items()) {
      if (std::ranges::count(columns, key, &Column::name) > 0) continue;
      columns.push_back(
          {key, Json::json_pointer() / group / key, unit_symbols(key_named(key).kind.unit)});
    }
  };
  add_keys("varied");
  std::ranges::move(leading, std::back_inserter(columns));
  add_estimate_columns(columns, "observables", seen["observables"]);
  add_estimate_columns(columns, "derived", seen["derived"]);
  add_keys("parameters");
  for (const auto& [observable, slopes] : seen["sensitivity"].items()) {
    for (const auto& [key, slope] : slopes.items()) {
      const std::string name = fmt::format("sensitivity_{}_{}", observable, key);
      columns.push_back({name, Json::json_pointer("/sensitivity") / observable / key, "1"});
      columns.push_back(
          {name + "_error", Json::json_pointer("/sensitivity_error") / observable / key, "1"});
    }
  }
  for (const char* name : {"status", "reason", "warnings"})
    columns.push_back({name, Json::json_pointer() / name, ""});
  std::vector<Column> labels;
  for (const auto& [name, label] : seen["labels"].items()) {
    const bool taken = std::ranges::count(columns, name, &Column::name) > 0;
    labels.push_back({taken ? "label_" + name : name, Json::json_pointer() / "labels" / name, ""});
  }
  columns.insert(columns.begin(), labels.begin(), labels.end());
  return columns;
}

std::vector<Column> sweep_columns(const Json& summary, const Listing& points) {
  std::vector<Column> adjusted;
  if (const std::string key = settings_of(summary).value("adjust", ""); !key.empty()) {
    const std::string unit = unit_symbols(key_named(key).kind.unit);
    adjusted = {{key, Json::json_pointer("/target/adjusted/value"), unit},
                {key + "_error", Json::json_pointer("/target/adjusted/error"), unit}};
  }
  return point_columns(points, adjusted);
}

std::vector<Column> optimum_columns(const Json& summary, const Listing& points) {
  std::vector<Column> columns;
  std::vector<Column> gains;
  const Json& settings = summary.at("settings");
  for (std::size_t n = 0; const Json& limit : settings.at("limits")) {
    const std::string observable = limit.at("observable");
    const char* side = side_of_limit(limit);
    const std::string name = fmt::format("{}_{}", observable, side);
    const Json::json_pointer entry = Json::json_pointer("/limits") / n++;
    columns.push_back(
        {name, entry / side, std::string(info(observable_named(observable).value()).unit)});
    gains.push_back({name + "_gain", entry / "gain", "1"});
  }
  for (const std::string key : settings.at("varied"))
    gains.push_back({key + "_bound_gain", Json::json_pointer("/bounds") / key / "gain", "1"});
  std::ranges::move(point_columns(points), std::back_inserter(columns));
  std::ranges::move(gains, std::back_inserter(columns));
  return columns;
}

}  // namespace filapol
