// Hands any bytes to the parsers of case files, formulas, fit files, tables and the values of
// options. The first byte chooses among them, and each must accept the rest or throw InputError.
#include <cstdint>
#include <map>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "io/input/fit_file.h"
#include "io/input/points_table.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "model/errors.h"
#include "text/csv.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

template <class Parse>
void accept_or_refuse(const Parse& parse) {
  try {
    parse();
  } catch (const InputError&) {
    return;
  }
}

Specification base() { return Specification(Parameters{0.1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}); }

/// With a parameter of no known unit, one that is a formula, and an observable of its own.
Specification declared_base(QuantityReader& quantities) {
  static const Specification base = read_case(parse_toml(R"(base = "cycle"
      parameters = { a = 2, b = 0.5, k_leak = "a * b" }
      observables = { cost = "power / release.flux" })",
                                                         "case"),
                                              "case", quantities)
                                        .specification;
  return base;
}

/// A case that is accepted must be written so that it reads back as the same cell.
void fuzz_case(const KeyEntry& file, QuantityReader& quantities) {
  // Any other base would be looked for on the disk.
  for (const KeyEntry& entry : file.items) {
    if (lower_case(entry.name) == "base" &&
        std::ranges::count(shipped_case_names(), entry.text_or_empty()) == 0)
      return;
  }
  const Specification read =
      completed(read_case(file, "case", quantities), {}, quantities).specification;
  const Cell cell = read.resolve();
  try {
    const KeyEntry written = parse_toml(format_case("", read), "written");
    if (read_case(written, "written", quantities).specification.resolve() == cell) return;
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
  throw std::logic_error("the written case is another");
}

/// In each place where a case may have one.
void fuzz_formula(const std::string& text, QuantityReader& quantities) {
  for (const char* name :
       {"parameters.k_leak", "parameters.a", "observables.b", "reactions.leak.forward",
        "reactions.leak.zone.within", "reactions.leak.equation"}) {
    std::map<std::string, std::string> entries{{"base", "cycle"},
                                               {"reactions.leak.equation", "phospho -> plain"},
                                               {"reactions.leak.forward", "k_leak"}};
    entries[name] = text;
    std::vector<Argument> arguments;
    arguments.reserve(entries.size());
    for (const auto& [key, value] : entries) arguments.push_back({key, {value}});
    accept_or_refuse([&] { fuzz_case(table_of_arguments(arguments, ""), quantities); });
  }
}

/// Files that all exist, and hold this text. A reader asks whether one exists, and then reads it.
InputFiles files_with(const std::string& text) {
  return InputFiles([text, is_known = false](const InputFiles::Look&) mutable {
    is_known = !is_known;
    return is_known ? "yes" : text;
  });
}

void fuzz_fit(const std::string& fit, const std::string& table, QuantityReader& quantities,
              Warnings& warnings) {
  load_fit({.specification = base(), .fit_file = {{"fit.toml", fit}}}, quantities, warnings,
           files_with(table));
}

void fuzz_data(const std::string& table, QuantityReader& quantities, Warnings& warnings) {
  for (const std::string keys :
       {"kind='membrane'", "kind='recovery'\nbleach=1\nreplicates='columns'\ninterval=1"})
    accept_or_refuse([&] {
      fuzz_fit("[[data]]\nfile='data'\nshift='fit'\n" + keys, table, quantities, warnings);
    });
}

/// Each line is a column: its name and its cells, with commas between them.
Table as_columns(const std::string& text) {
  Table table;
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> cells = split(line, ',');
    Table::Column column{std::string(cells[0]), {}, {cells.begin() + 1, cells.end()}};
    if (line.find_first_not_of("0123456789.,-e", cells[0].size()) == std::string_view::npos) {
      for (const std::string& cell : std::exchange(column.texts, {}))
        column.numbers.push_back(cell.empty() ? NAN : std::strtod(cell.c_str(), nullptr));
    }
    table.columns.push_back(std::move(column));
  }
  return table;
}

void fuzz_arrays(const Table& table, QuantityReader& quantities, Warnings& warnings) {
  accept_or_refuse([&] {
    return Design({read_points(table, *Network::paper(), quantities, warnings)}, base());
  });
  const DataArgument data{{table}, {{"kind", {std::string("membrane")}}}};
  read_fit({.specification = base()}, {}, {}, {&data, 1}, quantities, warnings);
}

void fuzz_options(const std::string& text, const Specification& cell, QuantityReader& quantities) {
  const Network& network = cell.network();
  const Value value{text};
  accept_or_refuse([&] { return read_count(value, 1, 1000, "--starts"); });
  accept_or_refuse([&] { return read_number(value, kind::time, "--until", quantities); });
  for (const ObservableInfo& observable : std::span(network.observables).first(4))
    accept_or_refuse([&] { return read_observed(value, observable, "limit", quantities); });
  accept_or_refuse([&] { return read_mesh(value); });
  accept_or_refuse([&] { return read_observable_or_key(std::array{&network}, text, "--plot"); });
  accept_or_refuse([&] {
    const Argument given = split_assignment(text, "--set", "D_B=10");
    accept_or_refuse([&] { return read_changes(network, {&given, 1}, quantities); });
    const Key& key = require_key(network, given.name, "--vary");
    accept_or_refuse([&] { return read_numbers(given.value, key.kind, "--vary", quantities); });
    accept_or_refuse([&] { return read_free_key(given.value, key, cell, quantities); });
    return read_spread(given.value, key, cell, quantities);
  });
  accept_or_refuse([&] { return text_in_csv(text); });
}

void fuzz(char parser, const std::string& bytes, QuantityReader& quantities) {
  constexpr std::size_t longest_option = 100;  // which keeps the runs quick
  Warnings warnings;
  const auto text = [&] { return decode_file("file", bytes, &warnings); };
  switch (parser) {
    case 'c': fuzz_case(parse_toml(text(), "case"), quantities); break;
    case 'm': fuzz_formula(bytes, quantities); break;
    case 'f': {  // a fit file, and after a form feed the table of all its data sets
      const std::string both = text();
      const std::size_t end = std::min(both.find('\f'), both.size());
      fuzz_fit(both.substr(0, end), both.substr(std::min(end + 1, both.size())), quantities,
               warnings);
      break;
    }
    case 'd': fuzz_data(bytes, quantities, warnings); break;
    case 'a': fuzz_arrays(as_columns(text()), quantities, warnings); break;
    case 'p': {
      const InputFiles files([&](const InputFiles::Look&) { return bytes; });
      for (const Specification& cell : {base(), declared_base(quantities)})
        accept_or_refuse([&] {
          return Design({load_points("points", cell.network(), quantities, warnings, files)}, cell);
        });
      break;
    }
    case 'o':
      for (const Specification& cell : {base(), declared_base(quantities)})
        fuzz_options(bytes.substr(0, longest_option), cell, quantities);
      break;
    default: break;
  }
}

}  // namespace
}  // namespace filapol

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static filapol::QuantityReader quantities;  // slow to load
  if (size > 0)
    filapol::accept_or_refuse([&] {
      filapol::fuzz(char(data[0]), {data + 1, data + size}, quantities);
    });
  return 0;
}
