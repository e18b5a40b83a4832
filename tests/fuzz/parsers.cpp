// Hands any bytes to every parser of users' text. Each must accept them or throw InputError.
#include <cstdint>

#include "io/base/text_file.h"
#include "io/input/case_text.h"
#include "io/input/data_entry.h"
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
  accept_or_refuse([&] {
    const TomlReader file(decode_text(bytes), "fit", quantities);
    return read_data_entry(file, file.document());
  });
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
  return 0;
}
