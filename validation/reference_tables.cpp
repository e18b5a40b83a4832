#include "validation/reference_tables.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "io/input/case_file.h"
#include "io/input/settings.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

constexpr auto embedded_tables = std::to_array<EmbeddedFile>({
#include "reference.inc"
});

ReferenceRow read_row(std::span<const std::string_view> header, std::string_view line) {
  const std::vector<std::string_view> cells = split(trimmed(line), ',');
  ReferenceRow row{std::string(cells.front()), {}};
  for (std::size_t n = 0; n < header.size(); ++n) {
    const std::string_view cell = cells.at(n);
    double number = 0;
    if (std::from_chars(cell.data(), cell.data() + cell.size(), number).ec == std::errc{}) {
      row.numbers.emplace(header[n], number);
    } else {
      row.texts.emplace(header[n], cell);
    }
  }
  return row;
}

/// Half a unit in the last place of a number that was written with so many significant digits.
double rounding_of(double number, int digits) {
  return 0.5 * std::pow(10, std::floor(std::log10(std::abs(number))) + 1 - digits);
}

}  // namespace

double ReferenceRow::at(std::string_view column) const { return numbers.at(std::string(column)); }

Parameters ReferenceRow::parameters() const {
  Parameters p{.shape = shape};
  for (const ParameterInfo& info : paper_parameters) p.*info.member = at(info.name);
  return p;
}

double ReferenceRow::uncertainty() const {
  const double stated = at("uncertainty");
  return stated + rounding_of(stated, 1) + rounding_of(at("value"), 10);
}

Cell ReferenceRow::network_cell() const {
  Specification specification = shipped_case(name).specification;
  const auto text = [&](const char* column) {
    return texts.contains(column) ? std::string_view(texts.at(column)) : "";
  };
  for (const std::string_view change : split(text("set"), ' ')) {
    if (change.empty()) continue;
    const std::vector<std::string_view> sides = split(change, '=');
    const double value = sides.at(1) == "true" ? 1 : std::stod(std::string(sides.at(1)));
    specification.override_with(std::array{Setting{sides.at(0), value}});
  }
  if (!text("protein").empty())
    specification.observe(read_protein(specification.network(), text("protein"), name));
  return specification.resolve();
}

Values ReferenceRow::observables() const {
  Values values;
  for (const ObservableInfo& info : observable_table) {
    if (numbers.contains(info.name)) values[info.id] = at(info.name);
  }
  return values;
}

std::vector<ReferenceRow> reference_table(std::string_view file_name) {
  const auto* const table = std::ranges::find(embedded_tables, file_name, &EmbeddedFile::name);
  if (table == embedded_tables.end())
    throw std::invalid_argument("no table " + std::string(file_name));
  const std::vector<std::string_view> lines = split(trimmed(table->text), '\n');
  const std::vector<std::string_view> header = split(trimmed(lines.front()), ',');
  std::vector<ReferenceRow> rows;
  for (std::size_t n = 1; n < lines.size(); ++n) rows.push_back(read_row(header, lines[n]));
  for (ReferenceRow& row : rows)
    row.shape = file_name.starts_with("rod") ? Shape::rod : Shape::dish;
  return rows;
}

std::vector<double> with_times_of(const std::vector<ReferenceRow>& table,
                                  std::vector<double> times) {
  for (const ReferenceRow& row : table) times.push_back(row.at("time"));
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

ReferenceRow reference_case(std::string_view name, Shape shape) {
  const std::vector<ReferenceRow> rows =
      reference_table(shape == Shape::rod ? "rod.csv" : "steady.csv");
  const auto row = std::ranges::find(rows, name, &ReferenceRow::name);
  if (row == rows.end()) throw std::invalid_argument("no reference case " + std::string(name));
  return *row;
}

}  // namespace filapol
