#include "io/store/comparison.h"

#include <fmt/format.h>

#include "io/base/csv.h"
#include "io/store/remarks.h"
#include "model/specification.h"

namespace filapol {
namespace {

Json describe_result(const Compared& result) {
  const Json& summary = result.stored.summary();
  Json entry{{"name", result.name}};
  for (const char* key : {"command", "command_line", "title", "shape", "parameters", "drives"})
    entry[key] = summary.value(key, Json());
  if (summary.at("command") == "evolve") entry["time"] = summary.at("settings").at("until");
  for (const Observable id : headline_observables) {
    const Json::json_pointer spread =
        Json::json_pointer("/uncertainty") / std::string(info(id).name);
    if (!summary.contains(spread)) continue;
    for (const auto& [level, value] : summary[spread].at("quantiles").items()) {
      entry["quantiles"][info(id).name][level] = {
          {"value", value}, {"error", summary[spread].at("quantile_errors").at(level)}};
    }
  }
  return entry;
}

Warnings inherited_warnings(const Compared& result) {
  const Json& summary = result.stored.summary();
  Warnings warnings = warnings_in(summary);
  if (const int count = summary.value(Json::json_pointer("/failures/count"), 0); count > 0) {
    warnings.push_back(
        {"result_incomplete",
         fmt::format("{} of its points failed, or missed a limit or the tolerance.", count)});
  }
  if (!summary.value(Json::json_pointer("/accuracy/met"), true))
    warnings.push_back({"result_incomplete", "it missed its tolerance. Its errors still apply."});
  for (Warning& warning : warnings) warning.message.insert(0, "in " + result.name + ": ");
  return warnings;
}

/// The parameters, with "varied" for those that differ from point to point, and what else makes the
/// cell or the experiment another.
Json circumstances_of(const Json& summary) {
  Json all{{"shape", name_of(shape_of(summary))}};
  const Parameters p = decode_parameters(summary.at("parameters"));
  for (const ParameterInfo& info : parameter_table) all[info.name] = encode_number(p.*info.member);
  const Json settings = settings_of(summary);
  for (const std::string key : varied_keys(summary)) all[key_named(key).parameter] = "varied";
  for (const char* key : {"initial", "bleach", "half", "target"})
    all[key] = settings.value(key, Json());
  return all;
}

Json differences_among(std::span<const Compared> results) {
  Json all;
  for (const Compared& result : results) {
    const Json own = circumstances_of(result.stored.summary());
    for (const auto& [key, value] : own.items()) all[key].push_back(value);
  }
  Json differing = Json::object();
  for (const auto& [key, values] : all.items()) {
    if (std::ranges::count(values, values[0]) < std::ssize(values)) differing[key] = values;
  }
  return differing;
}

/// Errors add as bounds do. A denominator that its error could turn into zero gives no ratio.
Estimate ratio_of(Estimate above, Estimate below) {
  const double ratio = above.value / below.value;
  if (!std::isfinite(ratio) || !std::isfinite(below.value) ||
      !(std::abs(below.value) > below.error))
    return {NAN, 0};
  return {ratio + 0.0,
          (above.error + std::abs(ratio) * below.error) / (std::abs(below.value) - below.error)};
}

Json ratios_of(const Json& values) {
  Json all = Json::object();
  for (const auto& [name, entries] : values.items()) {
    std::optional<Estimate> first;
    for (const Json& entry : entries) {
      if (entry.is_null()) {
        all[name].push_back(nullptr);
        continue;
      }
      const Estimate own = decode_estimate(entry);
      all[name].push_back(encode_estimate(first ? ratio_of(own, *first) : Estimate{1, 0}));
      if (!first) first = own;
    }
  }
  return all;
}

void enter_value(Json& values, std::string_view name, const Json& record, std::size_t result,
                 std::size_t count) {
  const Json* entry = find_observable(record, name);
  if (entry == nullptr) return;
  if (!values.contains(name)) values[name] = std::vector<Json>(count);
  values[name][result] = *entry;
}

bool is_complete(const Json& match) {
  const Json& entries = match.at("values").front();
  return std::ranges::count(entries, Json()) + 1 < std::ssize(entries);
}

}  // namespace

void add_comparison(Json& summary, std::span<const Compared> results) {
  for (const Compared& result : results) {
    summary["results"].push_back(describe_result(result));
    add_warnings(summary, inherited_warnings(result));
  }
  summary["differences"] = differences_among(results);
  Json values = Json::object();
  for (const ObservableInfo& observable : observable_table) {
    for (std::size_t n = 0; n < results.size(); ++n)
      enter_value(values, observable.name, results[n].stored.summary(), n, results.size());
  }
  summary["values"] = values;
  summary["ratios"] = ratios_of(values);
}

std::vector<Json> match_records(std::span<const Compared> results) {
  std::vector<Json> matches;
  std::map<std::string, std::size_t> numbers;
  for (std::size_t n = 0; n < results.size(); ++n) {
    results[n].stored.listing().for_each([&](const Json& record) {
      if (!is_solved(record)) return;
      const Json place = place_of(record);
      // The keys of a plain json are sorted, so their order does not matter.
      const auto [known, is_new] = numbers.emplace(nlohmann::json(place).dump(), matches.size());
      if (is_new) matches.push_back({{"at", place}, {"values", Json::object()}});
      Json& values = matches[known->second]["values"];
      for (const Observable id : headline_observables)
        enter_value(values, info(id).name, record, n, results.size());
      enter_value(values, info(Observable::recovery).name, record, n, results.size());
    });
  }
  std::erase_if(matches, std::not_fn(is_complete));
  for (Json& match : matches) {
    match["ratios"] = ratios_of(match["values"]);
    add_warnings(match, {});
  }
  return matches;
}

std::string comparison_csv(const Json& summary, std::span<const Json> matches) {
  Json places = Json::object();
  for (const Json& match : matches) places.update(match.at("at"));
  std::vector<std::string> names{"result"};
  for (const auto& [key, value] : places.items()) names.push_back(key);
  names.insert(names.end(), {"observable", "value", "error", "unit", "ratio", "ratio_error"});
  std::string text = csv_line(names);
  const auto add_rows = [&](const Json& record, const Json& place) {
    const auto cell = [](const Json& entry, const std::string& key) {
      return entry.contains(key) ? csv_number(decode_number(entry[key])) : "";
    };
    for (const auto& [name, entries] : record.at("values").items()) {
      for (std::size_t n = 0; n < entries.size(); ++n) {
        if (entries[n].is_null()) continue;
        std::vector row{csv_text(summary.at("results").at(n).at("name").get<std::string>())};
        for (const auto& [key, value] : places.items()) row.push_back(cell(place, key));
        const Json& ratio = record.at("ratios").at(name).at(n);
        row.insert(row.end(), {name, cell(entries[n], "value"), cell(entries[n], "error"),
                               entries[n].at("unit").get<std::string>(), cell(ratio, "value"),
                               cell(ratio, "error")});
        text += csv_line(row);
      }
    }
  };
  add_rows(summary, Json::object());
  for (const Json& match : matches) add_rows(match, match.at("at"));
  return text;
}

}  // namespace filapol
