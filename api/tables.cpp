#include "api/tables.h"

#include <charconv>

#include "io/base/csv.h"
#include "io/base/text.h"
#include "io/input/delimited.h"
#include "io/store/scans.h"

namespace filapol {
namespace {

v3::Table table_of_listing(const std::vector<Column>& columns, const Listing& listing) {
  v3::Table table;
  for (const Column& column : columns)
    table.columns.push_back({.name = column.name, .unit = column.unit});
  listing.for_each([&](const Json& record) {
    for (std::size_t n = 0; const auto& [name, source, unit] : columns) {
      v3::Table::Column& column = table.columns[n++];
      const bool present = record.contains(source);
      if (unit.empty())
        column.texts.push_back(present ? cell_text(record[source]) : "");
      else
        column.numbers.push_back(present ? decode_number(record[source]) : NAN);
    }
  });
  return table;
}

/// Of a file that filapol has written. A column is text if any of its cells is.
v3::Table table_of_csv(std::string_view text) {
  RecordReader reader(text, ',');
  v3::Table table;
  const Record header = reader.next().value_or(Record{});
  for (const std::string& name : header.cells) table.columns.push_back({name});
  while (std::optional<Record> row = reader.next()) {
    row->cells.resize(table.columns.size());
    for (std::size_t n = 0; n < table.columns.size(); ++n)
      table.columns[n].texts.push_back(text_in_csv(row->cells[n]));
  }
  for (auto& [name, numbers, texts, unit] : table.columns) {
    for (const std::string& cell : texts) {
      const char* const end = cell.data() + cell.size();
      double number = NAN;
      if (cell == "undefined" || std::from_chars(cell.data(), end, number).ptr == end)
        numbers.push_back(number);
    }
    const bool is_text =
        numbers.size() < texts.size() || is_listed(name, "data result reason warnings");
    is_text ? numbers.clear() : texts.clear();
  }
  return table;
}

/// Its columns are coordinates, but for the density and its error.
v3::Table table_of_profile(std::string_view csv, const char* unit) {
  v3::Table table = table_of_csv(csv);
  for (v3::Table::Column& column : table.columns)
    column.unit = is_listed(column.name, "density error") ? unit : "µm";
  return table;
}

/// A row for each object. A value at /a/b goes into the column a_b, and lists are left out.
v3::Table table_of_objects(const std::vector<Json>& objects) {
  std::vector<Column> columns;
  const std::function<void(const Json&, const Json::json_pointer&)> explore =
      [&](const Json& value, const Json::json_pointer& place) {
        if (value.is_object()) {
          for (const auto& [key, member] : value.items()) explore(member, place / key);
        } else if ((value.is_number() || value.is_string()) &&
                   std::ranges::count(columns, place, &Column::source) == 0) {
          const bool is_text =
              value.is_string() && !is_listed(value.get<std::string>(), "inf -inf undefined");
          columns.push_back(
              {replace_all(place.to_string().substr(1), "/", "_"), place, is_text ? "" : "?"});
        }
      };
  for (const Json& object : objects) explore(object, Json::json_pointer());
  v3::Table table = table_of_listing(columns, listing_of("rows", objects));
  for (v3::Table::Column& column : table.columns) column.unit.clear();  // which varies by row
  return table;
}

std::vector<Json> observable_rows(const Json& summary) {
  std::vector<Json> rows;
  for (const auto& [name, value, error, unit] : observables_in(summary))
    rows.push_back({{"name", name}, {"value", value}, {"error", error}, {"unit", unit}});
  return rows;
}

std::vector<Json> fitted_rows(const Json& fit) {
  std::vector<Json> rows;
  const auto add = [&](const std::string& name, const char* role, const Json& entry) {
    rows.push_back({{"name", name},
                    {"value", entry.at("value")},
                    {"error", entry.at("error")},
                    {"low", entry.at("interval").at(0)},
                    {"high", entry.at("interval").at(1)},
                    {"unit", entry.at("unit")},
                    {"verdict", entry.at("verdict")},
                    {"role", role},
                    {"note", entry.value("note", "")}});
  };
  const auto add_all = [&](const std::string& prefix, const char* role, const Json& entries) {
    for (const auto& [name, entry] : entries.items()) add(prefix + name, role, entry);
  };
  add_all("", "parameter", fit.at("parameters"));
  for (const Json& data : fit.at("data")) {
    const std::string prefix = data.at("name").get<std::string>() + ".";
    add_all(prefix, "parameter", data.value("parameters", Json::object()));
    for (const std::string name : {"blur", "shift", "scale", "offset", "mobile_fraction"})
      if (data.contains(name) && data[name].value("fitted", false))
        add(prefix + name, "adjustment", data[name]);
  }
  add_all("", "combination", fit.at("combinations"));
  add_all("", "prediction", fit.at("predictions"));
  return rows;
}

std::vector<Json> spread_rows(const Json& uncertainty) {
  std::vector<Json> rows;
  for (const auto& [name, entry] : uncertainty.items()) {
    Json& row = rows.emplace_back(Json{{"name", name}});
    row.update(entry);
    row.erase("histogram");
  }
  return rows;
}

}  // namespace

std::vector<v3::Observable> observables_in(const Json& summary) {
  std::vector<v3::Observable> all;
  for (const char* role : {"observables", "derived", "dissipation"}) {
    if (!summary.contains(role)) continue;
    for (const auto& [name, entry] : summary[role].items()) {
      const auto [value, error] = decode_estimate(entry);
      all.push_back({name, value, error, entry.at("unit")});
    }
  }
  return all;
}

TableList tables_of(const Contents& contents) {
  const Json& summary = contents.summary;
  TableList tables;
  const auto add_rows = [&](const char* name, const char* key, auto rows_of) {
    if (summary.contains(key))
      tables.emplace_back(name, [=, &summary] { return table_of_objects(rows_of(summary[key])); });
  };
  add_rows("fit", "fit", fitted_rows);
  add_rows("uncertainty", "uncertainty", spread_rows);
  for (const char* key : {"levels", "checks", "claims"})
    add_rows(key, key, [](const Json& list) { return list.get<std::vector<Json>>(); });
  if (!contents.columns.empty()) {
    tables.emplace_back(contents.table_name, [&] {
      return table_of_listing(contents.columns,
                              (contents.rows ? *contents.rows : contents.records).listing());
    });
  }
  for (const std::string name : {"samples", "bands", "curves", "comparison"}) {
    if (const auto text = contents.texts.find(name + ".csv"); text != contents.texts.end())
      tables.emplace_back(name, [text] { return table_of_csv(text->second); });
  }
  if (summary.contains("observables"))
    tables.emplace_back("observables", [&] { return table_of_objects(observable_rows(summary)); });
  if (settings_of(summary).contains("scans")) {
    tables.emplace_back("scans", [&] {
      std::string text;
      stream_scans_csv(summary, contents.records.listing(),
                       [&](std::string_view line) { text += line; });
      v3::Table table = table_of_csv(text);
      for (v3::Table::Column& column : table.columns) {  // that of the values is in each row
        if (is_listed(column.name, "position blur")) column.unit = "µm";
        if (column.name == "time") column.unit = "s";
      }
      return table;
    });
  }
  if (const auto& profiles = contents.profiles) {
    tables.emplace_back("membrane",
                        [&] { return table_of_profile(membrane_csv(*profiles), "1/µm²"); });
    tables.emplace_back("filament",
                        [&] { return table_of_profile(filament_csv(*profiles), "1/µm"); });
  }
  return tables;
}

}  // namespace filapol
