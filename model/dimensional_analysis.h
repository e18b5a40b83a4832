#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "model/formula.h"

namespace filapol {

/// Derives the dimensions of named values from the formulas that use them. The powers of length
/// and time obey linear equations, which are solved by Gaussian elimination as they are added.
///
/// A bare number is in µm and s whatever its dimension, so each is one more unknown.
class DimensionalAnalysis {
 public:
  /// `slots` is the number of values that formulas can read.
  explicit DimensionalAnalysis(int slots) : unknowns_(slots) {}

  /// A dimension as a product of powers of unknown ones, and of length and time.
  struct Term {
    std::map<int, double> unknowns;
    std::array<double, 2> powers{};
    std::optional<double> constant;  ///< the value, if it reads no name
  };

  [[nodiscard]] static Term of(Dimension known) {
    return {{}, {1.0 * known.length, 1.0 * known.time}};
  }
  [[nodiscard]] static Term of_slot(int slot) { return {{{slot, 1}}}; }

  /// Requires that the formula's sums add like to like, and that its exponents and the arguments
  /// of exp and log are pure numbers. Gives nothing if that contradicts what is known.
  std::optional<Term> of(const Formula& formula);

  /// Requires two dimensions to be equal. Returns false if that contradicts what is known.
  bool equate(const Term& a, const Term& b);

  /// Makes each bare number so far a pure one, wherever nothing known contradicts that.
  void take_bare_numbers_as_pure();

  /// Nothing if it is not determined, or has fractional powers.
  [[nodiscard]] std::optional<Dimension> solve(const Term& term) const;

 private:
  [[nodiscard]] Term reduced(const Term& term) const;

  int unknowns_;
  std::map<int, Term> solved_;  ///< each in terms of earlier unknowns
  std::vector<int> bare_numbers_;
};

}  // namespace filapol
