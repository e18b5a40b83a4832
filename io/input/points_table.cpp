#include "io/input/points_table.h"

#include <array>
#include <tuple>

#include <fmt/ranges.h>

#include "io/input/headings.h"
#include "io/input/points_columns.h"
#include "io/input/settings.h"
#include "model/observables.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Finds the header among the first lines: the record that names the most keys, and then has the
/// most columns. A record with a number in it comes last, whatever its labels are called.
struct HeaderSearch {
  std::optional<Record> header;
  char delimiter{};
  std::optional<int> keys_above;  ///< a line above the header that names a key too
  std::tuple<bool, std::ptrdiff_t, std::size_t> best_score;

  void consider(const std::vector<Record>& records, char mark, const Network& network,
                QuantityReader& quantities) {
    constexpr int most_title_lines = 50;
    std::optional<int> first_with_keys;
    for (const Record& record : records) {
      if (record.line > most_title_lines) break;
      const auto keys = std::ranges::count_if(record.cells, [&](const std::string& cell) {
        return read_points_heading(cell, network, quantities).key != nullptr;
      });
      if (keys == 0) continue;
      const std::tuple score{std::ranges::none_of(record.cells, QuantityReader::is_quantity), keys,
                             record.cells.size()};
      if (score > best_score) *this = {record, mark, first_with_keys, score};
      first_with_keys = first_with_keys.value_or(record.line);
    }
  }
};

/// Two keys for an example.
std::array<std::string_view, 2> example_keys(const Network& network) {
  if (!network.is_declared) return {"D_B", "u_BF"};
  const std::span<const Key> keys = network.parameters();
  return {"L", keys.size() > Network::copies + 1 ? keys.back().name : "R"};
}

/// How to mend a table that names no key. `headings` is its first line.
std::string advice_on_header(const Network& network, std::string_view headings,
                             std::string_view otherwise) {
  const Key* meant = find_mentioned_key(network, headings);
  if (meant == nullptr) return std::string(otherwise);
  return fmt::format("Give the values of {0} itself, in a column named {0} or {0} (unit).",
                     meant->name);
}

double read_key_cell(const InputTable& table, const std::vector<PointsColumn>& columns,
                     std::size_t row, std::size_t n) {
  const PointsColumn& column = columns[n];
  const Key& key = *column.key;
  const auto read_in = [&](std::string_view unit) {
    const std::optional<double> given = table.given_number(row, n, key.kind, unit);
    if (given && !std::isnan(*given)) return *given;
    const std::string cell = table.with_decimal_point(row, n, key.name);
    if (cell.empty())
      table.refuse(table.line(row), "{} is empty. Fill it in, or remove the row.", key.name);
    return read_setting(key, cell, table.origin().at(table.line(row)), table.quantities(), unit)
        .value;
  };
  if (!column.units_in) return read_in(column.unit);
  const std::string unit =
      heading_unit(key.kind, table.text(row, *column.units_in), table.quantities());
  const double value = read_in(unit.empty() ? column.unit : unit);
  if (column.unit.empty() ? unit.empty() && !QuantityReader::has_unit(table.text(row, n))
                          : value != read_in(column.unit))
    table.refuse(
        table.line(row),
        "the unit of {} under '{}' is missing here, or differs from its heading's. Correct it.",
        key.name, excerpt(columns[*column.units_in].name));
  return value;
}

/// Whether a sweep writes a column of this name. One sweep's table may be the points of the next.
bool names_an_observable(const Network& network, std::string_view heading) {
  if (heading.ends_with("_error")) heading.remove_suffix(6);
  return network.observable_named(heading).has_value();
}

/// Numbers that are taken for labels change nothing, which must not pass in silence.
void check_labels(const InputTable& table, const SweepAxis& axis, const Network& network) {
  std::vector<std::string> unused;
  const std::size_t columns = axis.label_names.size();
  for (std::size_t column = 0; column < columns; ++column) {
    const std::string& name = axis.label_names[column];
    if (is_shape_key(name))
      table.warn(
          "shape_as_label", table.header_line(),
          "the column '{}' is carried through as a label, and changes nothing. All points have "
          "the case's shape: run a sweep for each, with {}.",
          lower_case(trimmed(name)),
          lower_case(trimmed(name)) == shape_key ? "--set shape=rod or shape=dish"
                                                 : "--set mirror=true or mirror=false");
    if (names_an_observable(network, name)) continue;
    const Key* meant = find_mentioned_key(network, name);
    if (meant != nullptr && std::ranges::count(axis.keys, meant->name) > 0) continue;
    std::size_t filled = 0;
    std::size_t numbers = 0;
    for (std::size_t at = column; at < axis.labels.size() && filled < 100; at += columns) {
      filled += axis.labels[at].empty() ? 0 : 1;
      numbers += QuantityReader::is_quantity(axis.labels[at]) ? 1 : 0;
    }
    const bool is_beside_parameter = meant != nullptr && is_measured_key(*meant) &&
                                     std::ranges::count(axis.keys, meant->parameter) > 0;
    if (meant != nullptr && numbers > 0 && !is_beside_parameter)
      table.refuse(table.header_line(),
                   "the column '{0}' is not a key; did you mean {1}, or {1} (unit)? Give the "
                   "values of {1} itself. If it is a label, rename it.",
                   excerpt(name), meant->name);
    if (2 * numbers > filled && !names_a_counter(name) && !names_units(name))
      unused.push_back(name);
  }
  if (unused.empty()) return;
  table.warn("numbers_as_labels", table.header_line(),
             "the numbers under '{}' are carried through as labels, and change nothing. To vary a "
             "parameter, name its column after its key.",
             excerpt(fmt::to_string(fmt::join(unused, "', '"))));
}

/// What looks like a comment may be a row whose name starts with #.
void check_comments(const InputTable& table, char delimiter, std::size_t width) {
  for (const auto& [line, text] : table.remarks()) {
    const std::vector<std::string_view> cells = split(text, delimiter);
    if (line > table.header_line() && cells.size() == width &&
        std::ranges::any_of(cells, QuantityReader::is_quantity))
      return table.warn("line_skipped", line,
                        "lines that start with '# ' were skipped as comments. If this one is a "
                        "point, put its name in quotes.");
  }
}

/// A last row without a name may sum up the others, which shows in its first number.
void check_last_row(const InputTable& table, const SweepAxis& axis) {
  const std::size_t last = axis.size() - 1;
  const auto is_unnamed = [&](std::size_t row) {
    return std::ranges::all_of(axis.labels_of(row), &std::string::empty);
  };
  if (last < 2 || is_unnamed(last - 1) || !is_unnamed(last)) return;
  double sum = 0;
  for (std::size_t row = 0; row < last; ++row) sum += axis.values[row * axis.keys.size()];
  const double value = axis.values[last * axis.keys.size()];
  if (std::abs(value / sum - 1) < 0.01 || std::abs(value * double(last) / sum - 1) < 0.01)
    table.warn("summary_row", table.line(last),
               "this row has no name, and seems to sum up the others, but is solved like any "
               "point. If it is not a cell, remove it from the table.");
}

SweepAxis points_of(InputTable table, const HeaderSearch& found, const Network& network) {
  const Record& header = *found.header;
  table.set_header(header, header.line + 1);
  if (found.keys_above)
    table.warn("line_skipped", *found.keys_above,
               "this line names a key, but was skipped with all else above the header in {}. Keep "
               "one table in a file, and set other keys with --set.",
               table.origin().rows({header.line}));
  const std::vector<PointsColumn> columns =
      read_points_columns(table, header.cells.size(), network);
  if (table.rows() == 0)
    table.refuse(header.line, "no rows follow this header. Add one for each point.");
  table.find_decimal_mark(
      [&](std::size_t n) { return n < columns.size() && columns[n].key != nullptr; });
  SweepAxis axis;
  for (const PointsColumn& column : columns) {
    std::string name = column.name.empty() ? "label" : column.name;
    while (std::ranges::count(axis.label_names, name) > 0)
      name += fmt::format("_{}", axis.label_names.size() + 1);
    if (column.key != nullptr)
      axis.keys.emplace_back(column.key->name);
    else
      axis.label_names.push_back(name);
  }
  if (axis.keys.empty())
    table.refuse(header.line,
                 "all columns were taken for labels. To set a key, put numbers below it, and its "
                 "unit into the heading, as in step (nm).");
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t n = 0; n < columns.size(); ++n) {
      if (columns[n].key != nullptr)
        axis.values.push_back(read_key_cell(table, columns, row, n));
      else
        axis.labels.push_back(table.text(row, n));
    }
    const std::span<const std::string> labels = axis.labels_of(row);
    if (const auto label = std::ranges::find_if(labels, names_a_summary); label != labels.end()) {
      axis.warnings[row] = {
          "summary_row",
          fmt::format("the row '{}' seems to sum up other rows, but was solved like any "
                      "point. If it is not a cell, remove it from the table.",
                      excerpt(*label))};
    }
  }
  check_labels(table, axis, network);
  if (columns[0].key == nullptr) check_comments(table, found.delimiter, columns.size());
  check_last_row(table, axis);
  return axis;
}

}  // namespace

SweepAxis load_points(const std::filesystem::path& path, const Network& network,
                      QuantityReader& quantities, Warnings& warnings, const InputFiles& files) {
  SweepAxis axis;
  with_table_text(path, files, warnings, [&](const std::string& text, const std::string& name) {
    HeaderSearch found;
    for (const char delimiter : delimiters)
      found.consider(leading_records(text, delimiter), delimiter, network, quantities);
    if (!found.header)
      refuse_at(
          name + ":1", "no line names a parameter. {}",
          advice_on_header(
              network, text.substr(0, text.find('\n')),
              fmt::format("Start the table with a header of keys, such as {}, and save it as CSV.",
                          fmt::join(example_keys(network), ","))));
    axis = points_of({text, found.delimiter, found.header->line + 1, name, quantities, warnings},
                     found, network);
  });
  return axis;
}

SweepAxis read_points(const Table& table, const Network& network, QuantityReader& quantities,
                      Warnings& warnings) {
  InputTable cells(table, "points", quantities, warnings);
  // A data frame that was read from a file with a title has its header among its rows.
  std::vector<Record> records = cells.leading_records();
  std::erase_if(records, [](const Record& record) {
    return std::ranges::any_of(record.cells, QuantityReader::is_quantity);
  });
  HeaderSearch found;
  found.consider(records, ',', network, quantities);
  if (!found.header)
    refuse_at("points", "no column is named after a parameter. {}",
              advice_on_header(
                  network, records.empty() ? "" : fmt::to_string(fmt::join(records[0].cells, ",")),
                  fmt::format("Name the columns after keys, such as {}.",
                              fmt::join(example_keys(network), " and "))));
  return points_of(std::move(cells), found, network);
}

}  // namespace filapol
