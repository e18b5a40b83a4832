#pragma once

#include <variant>

#include "model/table.h"
#include "studies/any_report.h"

// The tables of a report, for CSV, for HDF5 and for data frames.

namespace filapol {

using TableCell = std::variant<std::monostate, double, std::string>;
using TableRow = std::vector<TableCell>;

/// A table whose rows are made as they are visited. It reads from its report.
struct TableView {
  struct Column {
    std::string name, unit;
    bool is_text = false;
  };
  using RowVisitor = std::function<void(const TableRow&)>;

  std::vector<Column> columns;
  std::function<void(const RowVisitor&)> for_each_row;
};

/// Whether a result folder has the table as NAME.csv, and how result.h5 repeats it.
enum class TableStorage { none, csv, text_in_result, columns_in_result };

struct ReportTable {
  std::string name;
  TableStorage storage;
  std::function<TableView()> make;
};

/// The main one comes first.
std::vector<ReportTable> tables_of(const AnyReport& report);

// These have a row for each point or frame.
TableView sweep_table(const SweepReport& report);
TableView branch_table(const BranchReport& report);
TableView optimum_table(const OptimizeReport& report);
TableView point_table(const PointList& points, const Network& network);

/// NaN for a cell without one.
double number_in(const TableCell& cell);
Table to_table(const TableView& view);

std::string csv_header(const TableView& table);
std::string csv_row(const TableRow& row);
void stream_csv(const TableView& table, const std::function<void(std::string_view)>& write);

}  // namespace filapol
