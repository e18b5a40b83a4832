#include "io/store/scans.h"

#include "io/base/csv.h"
#include "io/base/digits.h"

namespace filapol {
namespace {

using Cells = std::vector<std::string>;

/// The columns that tell one record's rows from another's.
Json leading_columns(const Json& record, std::size_t number) {
  if (record.contains("time")) return {{"time", record["time"]}};
  if (!record.contains("varied")) return Json::object();
  Json columns{{"point", number}};
  columns.update(record["varied"]);
  return columns;
}

void write_rows(const std::function<void(std::string_view)>& write, const Cells& lead,
                const Json& scans) {
  for (const auto& [compartment, scan] : scans.items()) {
    for (std::size_t n = 0; n < scan.at("position").size(); ++n) {
      Cells row = lead;
      row.push_back(compartment);
      for (const char* key : {"position", "value", "error"})
        row.push_back(csv_number(decode_number(scan.at(key).at(n))));
      row.insert(row.end(), {csv_number(scan.at("blur")), scan.at("unit").get<std::string>()});
      write(csv_line(row));
    }
  }
}

}  // namespace

void add_scan_settings(Json& settings, const ScanRequest& request) {
  if (request.empty()) return;
  settings["scans"] = {
      {"membrane", request.membrane}, {"filament", request.filament}, {"blur", request.blur}};
}

void add_scans(Json& record, const Scans& scans) {
  const auto add = [&](const char* name, const std::vector<double>& positions, const Field& seen,
                       const char* unit) {
    if (positions.empty()) return;
    Json& entry = record["scans"][name] = {{"position", positions}};
    for (const double value : seen.density) entry["value"].push_back(encode_number(value));
    for (const double error : seen.error) entry["error"].push_back(encode_number(error));
    entry.update({{"blur", scans.request.blur}, {"unit", unit}});
  };
  add("membrane", scans.request.membrane, scans.membrane, "1/um^2");
  add("filament", scans.request.filament, scans.filament, "1/um");
}

void stream_scans_csv(const Json& summary, const Listing& listing,
                      const std::function<void(std::string_view)>& write) {
  std::size_t number = 0;
  const auto write_record = [&](const Json& record) {
    Cells names;
    Cells lead;
    for (const Json columns = leading_columns(record, ++number);
         const auto& [name, value] : columns.items()) {
      names.push_back(name);
      lead.push_back(csv_number(decode_number(value)));
    }
    names.insert(names.end(), {"compartment", "position", "value", "error", "blur", "unit"});
    if (number == 1) write(csv_line(names));
    write_rows(write, lead, record.value("scans", Json::object()));
  };
  listing.key.empty() ? write_record(summary) : listing.for_each(write_record);
}

void write_scans(const hdf5::Group& file, const Json& scans) {
  const hdf5::Group all = file.create_group("scans");
  for (const auto& [compartment, scan] : scans.items()) {
    const hdf5::Group group = all.create_group(compartment);
    group.set("blur", scan.at("blur").get<double>());
    for (const std::string key : {"position", "value", "error"}) {
      std::vector<double> values;
      for (const Json& value : scan.at(key)) values.push_back(decode_number(value));
      group.write(key, values, {values.size()},
                  key == "position" ? "µm" : unit_symbols(scan.at("unit").get<std::string>()));
    }
  }
}

}  // namespace filapol
