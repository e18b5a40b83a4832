// Hands any bytes to the parsers of case files, fit files, tables and the values of options. Each
// must accept them or throw InputError.
#include <cstdint>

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

namespace {

template <class Parse>
void accept_or_refuse(const Parse& parse) {
  try {
    parse();
  } catch (const filapol::InputError&) {
    return;
  }
}

/// A fit file, and after a form feed the one table that it may name, as "data".
void read_fit(std::string_view text, const filapol::Specification& base,
              filapol::QuantityReader& quantities) {
  using namespace filapol;
  const std::size_t end = std::min(text.find('\f'), text.size());
  const Case problem{
      .specification = base,
      .fit_file = Case::FitFile{
          .path = "fit.toml",
          .text = std::string(text.substr(0, end)),
          .tables = {{"data", std::string(text.substr(std::min(end + 1, text.size())))}}}};
  const InputFiles none(
      [](const InputFiles::Look&) -> std::string { throw InputError("no file"); });
  Warnings warnings;
  load_fit(problem, quantities, warnings, none);
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace filapol;
  static QuantityReader quantities;  // slow to load
  const std::string bytes(data, data + size);
  const Specification base({0.1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1});
  accept_or_refuse([&] {
    return base.with(parse_case(decode_text(bytes), "case", quantities).settings).resolve();
  });
  accept_or_refuse([&] {
    Warnings warnings;
    return Design({parse_points(decode_text(bytes), "points", quantities, warnings)});
  });
  accept_or_refuse([&] { read_fit(decode_text(bytes), base, quantities); });
  for (const Recipe& recipe :
       {Recipe{},
        Recipe{.experiment = {Measured::recovery}, .has_cells_in_columns = true, .step = 1}}) {
    accept_or_refuse([&] {
      Warnings warnings;
      const std::string text = decode_text(bytes);
      const DataTable table(text, "data", quantities, warnings);
      Measurement measurement = read_measurement(table, recipe, quantities);
      DataSet set{.experiment = recipe.experiment};
      complete_data_set(set, measurement, {std::nullopt, Wish{}}, {0.1, 1, 1}, table.body());
    });
  }
  accept_or_refuse([&] { return read_whole_number(bytes, 1, 1000); });
  accept_or_refuse([&] { return read_variation(bytes, quantities); });
  accept_or_refuse([&] { return read_free_key(bytes, base, quantities); });
  accept_or_refuse([&] { return read_spread(bytes, base, quantities); });
  accept_or_refuse(
      [&] { return read_observed_values(bytes, Observable::power, "limit", quantities); });
  accept_or_refuse([&] { return read_assignments({&bytes, 1}, quantities); });
  accept_or_refuse([&] { return read_scans({&bytes, 1}, 0, quantities); });
  accept_or_refuse([&] { return read_mesh(bytes); });
  accept_or_refuse([&] { return read_key_bounds(bytes, "--adjust", quantities); });
  accept_or_refuse([&] { return read_observable_or_key(bytes, "--plot"); });
  accept_or_refuse([&] { return read_option("--until", bytes, kind::time, quantities); });
  accept_or_refuse([&] { return text_in_csv(bytes); });
  accept_or_refuse([&] {
    Warnings warnings;
    return decode_file("file", bytes, &warnings);
  });
  return 0;
}
