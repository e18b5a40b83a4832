#include "io/input/table_body.h"

#include <fmt/format.h>

#include "io/base/text.h"
#include "model/design.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr std::size_t largest_table = 100'000'000;
constexpr std::size_t most_cells = 20'000'000;

/// Whether `mark` could separate thousands in this cell, as in 1,500 or 1/(12.000 s).
bool could_group_thousands(std::string_view cell, char mark) {
  const std::size_t at = cell.find(mark);
  if (at == 0 || at == std::string_view::npos) return false;
  constexpr const char* digits = "0123456789";
  const std::size_t start = cell.find_last_not_of(digits, at - 1) + 1;
  const std::size_t end = std::min(cell.find_first_not_of(digits, at + 1), cell.size());
  return at > start && at - start <= 3 && cell[start] != '0' && end - at == 4 &&
         cell.find_first_of("eEdD", end) != end;
}

}  // namespace

void with_table_text(const std::filesystem::path& path, const InputFiles& files, Warnings& warnings,
                     const std::function<void(const std::string&, const std::string&)>& parse) {
  Warnings of_encoding;
  const std::string text = files.read(path, largest_table, of_encoding);
  warnings.insert(warnings.end(), of_encoding.begin(), of_encoding.end());
  try {
    parse(text, printable(path.string()));
  } catch (const InputError& error) {
    if (of_encoding.empty()) throw;
    throw InputError(fmt::format("{}\n{}", error.what(), of_encoding.front().message));
  }
}

std::string TableBody::origin(int line) const { return fmt::format("{}:{}", name_, line); }

void TableBody::refuse(int line, std::string_view message) const {
  throw InputError(fmt::format("{}: {}", origin(line), message));
}

void TableBody::warn(const char* code, int line, std::string_view message) const {
  warnings_.push_back({code, fmt::format("{}: {}", origin(line), message)});
}

std::optional<Record> TableBody::next_row(RecordReader& reader) const {
  try {
    return reader.next();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}:{}", name_, error.what()));
  }
}

void TableBody::for_each_row(const std::function<void(Record&)>& visit) const {
  RecordReader reader = rows_;
  std::size_t rows = 0;
  while (auto row = next_row(reader)) {
    if (++rows > Design::most_points || rows * columns_ > most_cells) {
      refuse(row->line, fmt::format("the table has more than {} rows or {} cells. Split it up.",
                                    Design::most_points, most_cells));
    }
    if (row->cells.size() > columns_) {
      refuse(row->line,
             "this row has more cells than the header. Name every column, and if commas "
             "separate the columns, write numbers without commas.");
    }
    row->cells.resize(columns_);
    visit(*row);
  }
}

void TableBody::find_decimal_mark(const std::function<bool(std::size_t)>& holds_numbers) {
  for_each_row([&](const Record& row) {
    for (std::size_t n = 0; n < row.cells.size(); ++n) {
      if (!holds_numbers(n)) continue;
      const auto shows = [&cell = row.cells[n]](char mark) {
        return cell.find(mark) != std::string::npos && !could_group_thousands(cell, mark);
      };
      decimal_comma_ = decimal_comma_ || shows(',');
      decimal_point_ = decimal_point_ || shows('.');
    }
  });
  decimal_point_ = decimal_point_ || (!decimal_comma_ && delimiter_ != ';');
}

std::string TableBody::with_decimal_point(std::string_view column, const std::string& cell,
                                          int line) const {
  const bool mixed = cell.find(',') != std::string::npos && cell.find('.') != std::string::npos;
  if (mixed || (could_group_thousands(cell, ',') && (!decimal_comma_ || decimal_point_)) ||
      (could_group_thousands(cell, '.') && (!decimal_point_ || decimal_comma_))) {
    refuse(line,
           fmt::format(R"(in {} = "{}", the mark could separate decimals or thousands. Write )"
                       "it like 1500 or 1.5.",
                       column, excerpt(cell)));
  }
  return replace_all(cell, ",", ".");
}

}  // namespace filapol
