#include "io/store/tidy_table.h"

#include <limits>

#include "io/base/csv.h"
#include "io/base/text_file.h"

namespace filapol {

std::string cell_text(const Json& cell) {
  if (!cell.is_array()) return cell;
  std::string codes;
  for (const Json& warning : cell)
    codes += (codes.empty() ? "" : " ") + warning.at("code").get<std::string>();
  return codes;
}

void add_estimate_columns(std::vector<Column>& columns, const std::string& group,
                          const Json& entries) {
  for (const auto& [name, entry] : entries.items()) {
    const Json::json_pointer source = Json::json_pointer() / group / name;
    columns.push_back({name, source / "value", entry.at("unit")});
    columns.push_back({name + "_error", source / "error", entry.at("unit")});
  }
}

void write_csv(const std::filesystem::path& path, const std::vector<Column>& columns,
               const Listing& listing) {
  TextWriter file(path);
  std::vector<std::string> fields(columns.size());
  for (std::size_t n = 0; n < columns.size(); ++n) fields[n] = csv_text(columns[n].name);
  file.write(csv_line(fields));
  listing.for_each([&](const Json& record) {
    for (std::size_t n = 0; n < columns.size(); ++n) {
      fields[n].clear();
      if (!record.contains(columns[n].source)) continue;
      const Json& cell = record[columns[n].source];
      fields[n] =
          columns[n].unit.empty() ? csv_text(cell_text(cell)) : csv_number(decode_number(cell));
    }
    file.write(csv_line(fields));
  });
  file.close();
}

void write_columns(const hdf5::Group& group, const std::vector<Column>& columns,
                   const Listing& listing) {
  std::size_t rows = 0;
  listing.for_each([&](const Json&) { ++rows; });
  struct Writer {
    const Column* column;
    hdf5::Dataset dataset;
    std::vector<double> pending;
  };
  std::vector<Writer> writers;
  for (const Column& column : columns) {
    if (column.unit.empty()) continue;
    writers.push_back({&column, group.create(column.name, {rows}), {}});
    writers.back().dataset.set("unit", column.unit);
  }
  constexpr std::size_t block = 1024;
  std::size_t seen = 0;
  listing.for_each([&](const Json& record) {
    ++seen;
    for (auto& [column, dataset, pending] : writers) {
      pending.push_back(record.contains(column->source) ? decode_number(record[column->source])
                                                        : std::numeric_limits<double>::quiet_NaN());
      if (pending.size() < block && seen < rows) continue;
      dataset.write_rows(seen - pending.size(), pending);
      pending.clear();
    }
  });
  for (Writer& writer : writers) writer.dataset.close();
}

}  // namespace filapol
