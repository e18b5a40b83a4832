// Hands any bytes to the parsers of case files, fit files, tables and the values of options. The
// first byte chooses among them, and each must accept the rest or throw InputError.
#include <cstdint>
#include <tuple>

#include "io/base/csv.h"
#include "io/base/text_file.h"
#include "io/input/case_text.h"
#include "io/input/data_set.h"
#include "io/input/fit_file.h"
#include "io/input/observable_text.h"
#include "io/input/points_table.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "model/errors.h"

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

Specification base() { return Specification({0.1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}); }

/// A fit file, and after a form feed the one table that it may name, as "data".
void fuzz_fit(const std::string& text, QuantityReader& quantities, Warnings& warnings) {
  const std::size_t end = std::min(text.find('\f'), text.size());
  const Case::FitFile file{.path = "fit.toml",
                           .text = text.substr(0, end),
                           .tables = {{"data", text.substr(std::min(end + 1, text.size()))}}};
  const InputFiles none(
      [](const InputFiles::Look&) -> std::string { throw InputError("no file"); });
  load_fit({.specification = base(), .fit_file = file}, quantities, warnings, none);
}

void fuzz_data(const std::string& text, QuantityReader& quantities, Warnings& warnings) {
  const DataTable table(text, "data", quantities, warnings);
  for (const Recipe& recipe :
       {Recipe{},
        Recipe{.experiment = {Measured::recovery}, .has_cells_in_columns = true, .step = 1}}) {
    accept_or_refuse([&] {
      Measurement measurement = read_measurement(table, recipe, quantities);
      DataSet set{.experiment = recipe.experiment};
      complete_data_set(set, measurement, {std::nullopt, Wish{}}, {0.1, 1, 1}, table.body());
    });
  }
}

void fuzz_options(const std::string& text, QuantityReader& quantities) {
  accept_or_refuse([&] { return read_whole_number(text, 1, 1000); });
  accept_or_refuse([&] { return read_variation(text, quantities); });
  accept_or_refuse([&] { return read_free_key(text, base(), quantities); });
  accept_or_refuse([&] { return read_spread(text, base(), quantities); });
  accept_or_refuse(
      [&] { return read_observed_values(text, Observable::power, "limit", quantities); });
  accept_or_refuse([&] { return read_assignments({&text, 1}, quantities); });
  accept_or_refuse([&] { return read_scans({&text, 1}, 0, quantities); });
  accept_or_refuse([&] { return read_mesh(text); });
  accept_or_refuse([&] { return read_key_bounds(text, "--adjust", quantities); });
  accept_or_refuse([&] { return read_observable_or_key(text, "--plot"); });
  accept_or_refuse([&] { return read_option("--until", text, kind::time, quantities); });
  accept_or_refuse([&] { return text_in_csv(text); });
}

void fuzz(char parser, const std::string& bytes, QuantityReader& quantities) {
  constexpr std::size_t longest_option = 100;  // which keeps the runs quick
  Warnings warnings;
  const auto text = [&] { return decode_file("file", bytes, &warnings); };
  switch (parser) {
    case 'c':
      std::ignore = base().with(parse_case(text(), "case", quantities).settings).resolve();
      break;
    case 'f': fuzz_fit(text(), quantities, warnings); break;
    case 'd': fuzz_data(text(), quantities, warnings); break;
    case 'p': std::ignore = Design({parse_points(text(), "points", quantities, warnings)}); break;
    case 'o': fuzz_options(bytes.substr(0, longest_option), quantities); break;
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
