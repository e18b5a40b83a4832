#include "io/store/comparison.h"

#include <set>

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
  for (const char* group : {"/fit/parameters", "/fit/predictions"}) {
    const Json findings = summary.value(Json::json_pointer(group), Json::object());
    for (const auto& [name, finding] : findings.items()) {
      for (const char* key : {"value", "interval", "verdict", "unit"})
        entry["fitted"][name][key] = finding.at(key);
    }
  }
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
  if (summary.contains("fit")) {
    warnings.push_back({"fit_compared",
                        "the errors of its observables and their ratios are those of solving the "
                        "best cell. What the data allow is in its intervals."});
  }
  for (Warning& warning : warnings) warning.message.insert(0, "in " + result.name + ": ");
  return warnings;
}

Json only_cell(const StoredResult& stored) {
  if (stored.listing().key != "points") return stored.summary();
  Json only;
  std::size_t count = 0;
  stored.listing().for_each([&](const Json& record) {
    if (count++ == 0 && is_solved(record)) only = record;
  });
  return count == 1 ? only : Json();
}

/// One number, or the two ends of a range.
Json encode_span(double least, double most) {
  return least == most ? encode_number(least) : Json{encode_number(least), encode_number(most)};
}

/// Over all solved points, if it has any.
Json parameters_of(const StoredResult& stored) {
  std::optional<std::pair<Parameters, Parameters>> ends;
  const auto take = [&](const Json& record) {
    if (!record.contains("parameters") || !is_solved(record)) return;
    const Parameters p = decode_parameters(record["parameters"]);
    auto& [least, most] = ends ? *ends : ends.emplace(p, p);
    for (const ParameterInfo& info : parameter_table) {
      least.*info.member = std::min(least.*info.member, p.*info.member);
      most.*info.member = std::max(most.*info.member, p.*info.member);
    }
  };
  stored.listing().for_each(take);
  if (!ends) take(stored.summary());
  Json all;
  for (const ParameterInfo& info : parameter_table)
    all[info.name] = encode_span(ends->first.*info.member, ends->second.*info.member);
  if (all["copies"] == 0) all["copies"] = nullptr;
  return all;
}

/// The parameters, and what else makes the cell or the question another.
Json circumstances_of(const StoredResult& stored) {
  Json all{{"shape", name_of(shape_of(stored.summary()))}};
  all.update(parameters_of(stored));
  const Json settings = settings_of(stored.summary());
  for (const char* key : {"initial", "bleach", "half", "target", "adjust", "maximize", "minimize"})
    all[key] = settings.value(key, Json());
  const Json limits = place_of({{"limits", settings.value("limits", Json::array())}});
  for (const auto& [name, values] : limits.items()) {
    const auto [least, most] = std::ranges::minmax(values.get<std::vector<double>>());
    all[name] = encode_span(least, most);
  }
  if (settings.contains("limits")) {
    for (const auto& [key, ends] : settings.at("free").items()) all["bounds of " + key] = ends;
  }
  const Json spreads = settings.value("spreads", Json::object());
  for (const auto& [key, spread] : spreads.items()) {
    all["spread of " + key] = fmt::format("{}, factor {:.7g}", spread.at("law").get<std::string>(),
                                          spread.at("factor").get<double>());
  }
  return all;
}

/// The entry of one result in the list of that name, which is made if need be.
Json& entry_of(Json& lists, std::string_view name, std::size_t result, std::size_t count) {
  if (!lists.contains(name)) lists[name] = std::vector<Json>(count);
  return lists[name][result];
}

Json differences_among(std::span<const Compared> results) {
  Json all;
  for (std::size_t n = 0; n < results.size(); ++n) {
    const Json own = circumstances_of(results[n].stored);
    for (const auto& [key, value] : own.items()) entry_of(all, key, n, results.size()) = value;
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
  if (const Json* entry = find_observable(record, name))
    entry_of(values, name, result, count) = *entry;
}

/// Where the records of several results lie. Tables that have the same columns of labels name their
/// rows by those, and by the keys that differ under one label.
class Places {
 public:
  explicit Places(std::span<const Compared> results) {
    std::set<std::set<std::string>> columns;
    for (const Compared& result : results) {
      if (result.stored.summary().at("command") != "sweep" || !result.cell.is_null()) continue;
      std::map<std::string, Json> first_of_label;
      result.stored.listing().for_each([&](const Json& record) {
        const Json labels = record.value("labels", Json::object());
        std::set<std::string> names;
        for (const auto& [name, label] : labels.items()) names.insert(name);
        columns.insert(names);
        const Json varied = place_of(record);
        const Json& first = first_of_label.emplace(labels.dump(), varied).first->second;
        for (const auto& [key, value] : varied.items())
          if (first.at(key) != value) beside_labels_.insert(key);
      });
    }
    by_labels_ = columns.size() == 1 && !columns.begin()->empty();
  }

  [[nodiscard]] Json of(const Json& record) const {
    if (!by_labels_ || !record.contains("labels")) return place_of(record);
    Json place = record["labels"];
    for (const auto& [key, value] : record.at("varied").items())
      if (beside_labels_.contains(key)) place[key] = value;
    return place;
  }

 private:
  bool by_labels_ = false;
  std::set<std::string> beside_labels_;
};

/// The observables of a point or a frame, and those of its keys that its place does not tell.
void enter_record(Json& match, const Json& record, std::size_t result, std::size_t count) {
  Json& values = match["values"];
  for (const Observable id : headline_observables)
    enter_value(values, info(id).name, record, result, count);
  enter_value(values, info(Observable::recovery).name, record, result, count);
  const auto enter_key = [&](const std::string& key, Estimate estimate) {
    Json& entry = entry_of(values, key, result, count) = encode_estimate(estimate);
    entry["unit"] = key_named(key).kind.unit;
  };
  if (record.contains("target")) {
    const Json& adjusted = record["target"].at("adjusted");
    enter_key(adjusted.at("name"), decode_estimate(adjusted));
  }
  const Json varied = record.value("varied", Json::object());
  for (const auto& [key, value] : varied.items())
    if (!match["at"].contains(key)) enter_key(key, {decode_number(value), 0});
}

bool is_complete(const Json& match) {
  const Json& entries = match.at("values").front();
  return std::ranges::count(entries, Json()) + 1 < std::ssize(entries);
}

}  // namespace

Compared::Compared(const std::filesystem::path& path) : stored(path), cell(only_cell(stored)) {}

void add_comparison(Json& summary, std::span<const Compared> results) {
  for (const Compared& result : results) {
    summary["results"].push_back(describe_result(result));
    add_warnings(summary, inherited_warnings(result));
  }
  summary["differences"] = differences_among(results);
  Json values = Json::object();
  for (const ObservableInfo& observable : observable_table) {
    for (std::size_t n = 0; n < results.size(); ++n)
      enter_value(values, observable.name, results[n].cell, n, results.size());
  }
  summary["values"] = values;
  summary["ratios"] = ratios_of(values);
}

std::vector<Json> match_records(std::span<const Compared> results) {
  const Places places(results);
  std::vector<Json> matches;
  std::map<std::string, std::size_t> numbers;
  std::map<std::size_t, Json> single_cells;
  for (std::size_t n = 0; n < results.size(); ++n) {
    const Listing records = results[n].stored.listing();
    if (Json cell = results[n].cell; !cell.is_null() && records.key != "frames") {
      cell.erase("varied");
      single_cells[n] = std::move(cell);
      continue;
    }
    records.for_each([&](const Json& record) {
      if (!is_solved(record)) return;
      const Json place = places.of(record);
      // The keys of a plain json are sorted, so their order does not matter.
      const auto [known, is_new] = numbers.emplace(nlohmann::json(place).dump(), matches.size());
      if (is_new) matches.push_back({{"at", place}, {"values", Json::object()}});
      enter_record(matches[known->second], record, n, results.size());
    });
  }
  for (Json& match : matches) {
    if (match["at"].contains("time") && match["at"]["time"].is_number()) continue;
    for (const auto& [n, cell] : single_cells) enter_record(match, cell, n, results.size());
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
  for (const auto& [key, value] : places.items()) names.push_back(csv_text(key));
  names.insert(names.end(), {"observable", "value", "error", "unit", "ratio", "ratio_error"});
  std::string text = csv_line(names);
  const auto add_rows = [&](const Json& record, const Json& place) {
    const auto cell = [](const Json& entry, const std::string& key) {
      if (!entry.contains(key)) return std::string();
      const Json& value = entry[key];
      return value.is_number() ? csv_number(value) : csv_text(value.get<std::string>());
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
