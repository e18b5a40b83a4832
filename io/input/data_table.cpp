#include "io/input/data_table.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/data_layout.h"
#include "io/input/labels.h"
#include "model/errors.h"

namespace filapol {

DataTable::DataTable(std::string_view text, const std::string& name, QuantityReader& quantities,
                     Warnings& warnings)
    : quantities_(quantities) {
  DataLayout layout = find_layout(text, name);
  body_.emplace(name, layout.rows, layout.headings.size(), layout.delimiter, warnings);
  header_line_ = layout.line;
  has_header_ = layout.has_header;
  headings_ = std::move(layout.headings);
  holds_numbers_ = std::move(layout.holds_numbers);
  body_->find_decimal_mark([&](std::size_t n) { return holds_numbers_[n]; });
  body_->for_each_row([&](Record& row) { rows_.push_back(std::move(row)); });
  drop_summary_rows();
  preamble_ = split(text, '\n');
  preamble_.resize(rows_.front().line - 1);
}

// Fiji's Summarize and many spreadsheets put them at the end.
void DataTable::drop_summary_rows() {
  const auto sums_up = [](const std::string& cell) {
    return summary_row_warning(cell).has_value();
  };
  if (std::ranges::any_of(rows_.front().cells, sums_up)) return;
  int first = 0;
  for (; std::ranges::any_of(rows_.back().cells, sums_up); rows_.pop_back())
    first = rows_.back().line;
  if (first > 0) {
    body_->warn("summary_row", first,
                "the rows from here on seem to sum up the others, and were left out. If they are "
                "measurements, remove the words in them.");
  }
}

std::string DataTable::describe(std::size_t column) const {
  return heading(column).empty() ? fmt::format("column {}", column + 1)
                                 : fmt::format("'{}'", excerpt(heading(column), 40));
}

std::string DataTable::describe_all() const {
  if (!has_header_) return fmt::format("It has {} columns and no header", columns());
  constexpr std::size_t most = 36;
  std::vector<std::string> names;
  for (std::size_t n = 0; n < std::min(columns(), most); ++n)
    names.push_back(fmt::format("{} '{}'", n + 1, excerpt(heading(n), 30)));
  return fmt::format("Its columns are {}{}", fmt::join(names, ", "),
                     columns() > most ? " and more" : "");
}

std::vector<std::size_t> DataTable::columns_of_numbers() const {
  std::vector<std::size_t> found;
  for (std::size_t n = 0; n < columns(); ++n) {
    if (holds_numbers_[n]) found.push_back(n);
  }
  return found;
}

std::size_t DataTable::find(const ColumnName& name, std::string_view origin) const {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("{}: the table at {} {}. {}. Give a heading, or a number from 1.",
                                  origin, body_->origin(header_line_), problem, describe_all()));
  };
  if (const auto* number = std::get_if<std::int64_t>(&name)) {
    if (*number < 1 || *number > std::ssize(headings_))
      throw refusal(fmt::format("has no column {}", *number));
    return *number - 1;
  }
  const auto& wanted = std::get<std::string>(name);
  using Spelling = std::string (*)(std::string_view);
  const Spelling exact = [](std::string_view text) { return std::string(text); };
  const Spelling loose = [](std::string_view text) { return lower_case(plain_spelling(text)); };
  const Spelling without_unit = [](std::string_view text) {
    text = text.substr(0, text.find_first_of("(["));
    return lower_case(text.substr(0, text.find_last_not_of(" _") + 1));
  };
  for (const auto& [of_heading, of_name] :
       {std::pair{exact, exact}, {loose, loose}, {without_unit, loose}}) {
    const auto matches = std::ranges::count(headings_, of_name(wanted), of_heading);
    if (matches > 1) throw refusal(fmt::format("has several columns '{}'", excerpt(wanted)));
    if (matches == 1)
      return std::ranges::find(headings_, of_name(wanted), of_heading) - headings_.begin();
  }
  throw refusal(fmt::format("has no column '{}'", excerpt(wanted)));
}

std::vector<double> DataTable::numbers(std::size_t column, const Kind& kind,
                                       std::string_view bare_unit) const {
  const std::string name = describe(column);
  std::vector<double> values(rows_.size(), NAN);
  for (std::size_t n = 0; n < rows_.size(); ++n) {
    const auto& [line, cells] = rows_[n];
    if (is_missing_value(cells[column])) continue;
    const std::string number = body_->with_decimal_point(name, cells[column], line);
    try {
      values[n] = quantities_.read(number, kind, bare_unit);
      if (!(std::abs(values[n]) < 1e50))
        throw InputError("is too large. Give a number, or leave the cell empty.");
    } catch (const InputError& error) {
      body_->refuse(line,
                    fmt::format(R"(in {}, "{}" {})", name, excerpt(cells[column]), error.what()));
    }
  }
  return values;
}

}  // namespace filapol
