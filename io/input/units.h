#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "model/keys.h"

struct ut_system;

namespace filapol {

/// Undoes what word processors and typesetters do to a quantity.
std::string plain_spelling(std::string_view text);

/// A unit as it was typed, in UDUNITS's own words. UDUNITS knows thousands of units, among them
/// "cps" as 2π/s, and takes any number for a factor. So it sees only what this has vetted: products
/// of whole powers of lengths, times, volumes, moles, k_BT and things counted.
struct VettedUnit {
  std::string formula = "1";
  Dimension dimension;
  bool has_moles = false;
  bool has_energy = false;  ///< k_BT, which counts as 1
  bool is_scaled = false;   ///< whether it may differ from µm and s by a factor
};

/// Nothing if the text is no such product.
std::optional<VettedUnit> vet_unit(std::string_view text);

VettedUnit inverse(const VettedUnit& unit);

/// Converts between units, by UDUNITS-2.
class UnitConverter {
 public:
  /// How many of the kind's own unit make one of `unit`, or nothing if their dimensions differ.
  [[nodiscard]] std::optional<double> factor(const VettedUnit& unit, const Kind& kind);

 private:
  // It is loaded only when needed, since that takes longer than a solve.
  std::shared_ptr<ut_system> system_;
};

}  // namespace filapol
