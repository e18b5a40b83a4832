#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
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
    std::string spelling;            ///< of its formula, by which equal terms are known
  };

  [[nodiscard]] static Term of(Dimension known) {
    return {{}, {1.0 * known.length, 1.0 * known.time}};
  }
  [[nodiscard]] static Term of_slot(int slot) { return {{{slot, 1}}}; }

  /// Requires that the formula's sums add like to like, and that its exponents and the arguments
  /// of exp and log are pure numbers. Gives nothing if that contradicts what is known.
  ///
  /// The base of a power must be pure too, unless its exponent is a number. But a Hill function has
  /// K^n + c^n for a density c, and `has_hill_terms` allows that: two such powers that are added
  /// need only have like bases.
  std::optional<Term> of(const Formula& formula, bool has_hill_terms = false);

  /// Requires two dimensions to be equal. Returns false if that contradicts what is known.
  bool equate(const Term& a, const Term& b);

  /// Makes each bare number so far a pure one, wherever nothing known contradicts that.
  void take_bare_numbers_as_pure();

  /// Nothing if it is not determined, or has fractional powers.
  [[nodiscard]] std::optional<Dimension> solve(const Term& term) const;

 private:
  /// A power whose exponent is not known, and whose dimension is thus one more unknown.
  struct OpenPower {
    Term base;
    int unknown{};
  };

  [[nodiscard]] Term reduced(const Term& term) const;
  [[nodiscard]] Term open_power(const Term& base, const std::string& spelling);
  /// Requires that the bases of two terms be alike, if both are such powers.
  bool equate_bases(const Term& a, const Term& b);

  int unknowns_;
  std::map<int, Term> solved_;  ///< each in terms of earlier unknowns
  std::vector<int> bare_numbers_;
  std::map<std::string, OpenPower> open_powers_;  ///< by their spelling
};

}  // namespace filapol
