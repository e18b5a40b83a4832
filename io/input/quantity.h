#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/input/units.h"
#include "model/keys.h"

namespace filapol {

/// A count such as "25", "010", "1 000" or "1e3". Throws InputError, with a sentence that continues
/// "TEXT …", unless it lies from `least` to `most`.
std::uint64_t read_whole_number(std::string_view text, std::uint64_t least, std::uint64_t most);

/// A number in µm and s, with its dimension if it was written with a unit.
struct AnyQuantity {
  double value{};
  std::optional<Dimension> dimension;
};

/// Reads numbers with units, as people type or paste them.
class QuantityReader {
 public:
  /// Text such as "12.5 nm", "1/(30 s)" or "∞", in the kind's own unit. A bare number is in
  /// `bare_unit` or, without one, in the kind's own. Throws InputError with a sentence that
  /// continues "KEY = TEXT …".
  [[nodiscard]] double read(std::string_view text, const Kind& kind,
                            std::string_view bare_unit = {}) {
    return measure(text, kind, bare_unit).value;
  }

  /// The same for a text in any unit.
  [[nodiscard]] AnyQuantity read_any(std::string_view text) {
    return measure(text, kind::unknown, {});
  }

  /// Whether `read` would succeed.
  [[nodiscard]] bool accepts(std::string_view text, const Kind& kind);
  [[nodiscard]] bool is_unit(std::string_view text, const Kind& kind);

  /// Whether the text is a number of any dimension, with or without a unit.
  static bool is_quantity(std::string_view text);
  /// Whether anything follows the number.
  static bool has_unit(std::string_view text);
  /// Whether the number is in a unit other than that of a bare number.
  [[nodiscard]] bool converts(std::string_view text, const Kind& kind);

 private:
  AnyQuantity measure(std::string_view text, const Kind& kind, std::string_view bare_unit);

  UnitConverter converter_;
};

}  // namespace filapol
