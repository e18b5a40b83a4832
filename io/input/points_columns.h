#pragma once

#include "io/input/input_table.h"
#include "model/specification.h"

// Which columns of a table of points set keys, and in what units.

namespace filapol {

struct PointsColumn {
  /// How the heading is written: as "v_F (nm/s)", "v_F_nm_s" or "v_F (nm/s) in vitro".
  enum class Form { plain, joined, with_remark };

  const Key* key = nullptr;  ///< null for a column of labels
  std::string name;
  std::string unit;  ///< of the bare numbers below the heading
  Form form = Form::plain;
  std::optional<std::size_t> units_in;  ///< a column that gives the unit of each row
};

/// Reads "D_B", "D_B (µm²/s)", "D_B [um^2/s]", "D_B / µm² s⁻¹" and "D_B in µm²/s". It also reads
/// "D_B_um2_s" and "D_B µm²/s", but only if what follows the key is a unit that fits it.
PointsColumn read_points_heading(std::string_view text, const Network& network,
                                 QuantityReader& quantities);

/// What each of the `width` columns under the header holds. A row of units is taken out of the
/// table.
std::vector<PointsColumn> read_points_columns(InputTable& table, std::size_t width,
                                              const Network& network);

/// The key that a heading misspells, or is a function of, as "DB" and "log10(D_B)" are. Or null.
const Key* find_mentioned_key(const Network& network, std::string_view heading);

/// Whether a key is a measured quantity that stands in for a parameter, as `run_length` does. A
/// table may record it beside that parameter, or describe it in words, and its column is then a
/// label.
inline bool is_measured_key(const Key& key) {
  return key.name != key.parameter && key.kind.unit != "1" && key.parameter != "copies";
}

}  // namespace filapol
