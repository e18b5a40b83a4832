#pragma once

#include <algorithm>
#include <cmath>

#include "solver/scheme/dual.h"
#include "solver/scheme/fluxes.h"

// The two ways in which a flux can read the unknowns. It takes a `Number` where it depends on one
// in any way, and a `Value` where it is linear in it. `form` turns the result into a LinearForm.

namespace filapol {

/// Makes forms that are exact at a state. Linear fluxes need none.
class FormReader {
 public:
  using Number = double;
  using Value = LinearForm;

  explicit FormReader(const State* x = nullptr) : x_(x) {}

  [[nodiscard]] double number(Index i) const { return x_->values[i]; }

  static void add_unknown(LinearForm& sum, double weight, Index i) {
    if (weight != 0) sum.add(i, weight);
  }
  static void add_source(LinearForm& sum, double weight, Index i, int end) {
    sum.sources.at(end) = {i, weight};
  }
  static void add_number(LinearForm& sum, double number) { sum.constant += number; }
  static void add_offset(LinearForm& sum, double weight) { sum.at_equilibrium += weight; }

  static LinearForm&& form(LinearForm& value) { return std::move(value); }

  /// Calls list(is_first_pass) as often as it takes.
  static void in_passes(const auto& list) { list(true); }

 private:
  const State* x_;
};

inline void add_to(Dual& sum, const Dual& factor, const Dual& term) { sum += factor * term; }
inline void add_to(Dual& sum, double factor, const Dual& term) { sum += factor * term; }

/// Makes the derivatives at a state. Each input gets a direction as it is first read. A flux that
/// reads more inputs than a Dual has directions is listed in several passes, which add up.
class DualReader {
 public:
  using Number = Dual;
  using Value = Dual;

  DualReader(const State& x, const GhostedVector* sources) : x_(x), sources_(sources) {}

  [[nodiscard]] Dual number(Index i) { return seeded(x_.values[i], {i, no_source}); }

  void add_unknown(Dual& sum, double weight, Index i) {
    if (weight != 0) sum += weight * number(i);
  }
  void add_source(Dual& sum, double weight, Index i, int end) {
    sum += weight * seeded(sources_ != nullptr ? (*sources_)[i] : 0, {i, end});
  }
  static void add_number(Dual& sum, const Dual& number) { sum += number; }
  static void add_offset(Dual& /*sum*/, double /*weight*/) {}

  [[nodiscard]] LinearForm form(const Dual& value) const {
    LinearForm slopes;
    for (int n = first_; n < std::min(first_ + directions, int(inputs_.size())); ++n) {
      const auto [index, source] = inputs_[n];
      // A law such as sqrt(c) has no derivative where its species is empty.
      const double slope = value.derivatives()[n - first_];
      (source == no_source ? slopes.densities.grow() : slopes.sources.at(source)) =
          Term{index, std::isfinite(slope) ? slope : 0};
    }
    return slopes;
  }

  void in_passes(const auto& list) {
    inputs_.clear();
    for (first_ = 0; first_ == 0 || first_ < std::ssize(inputs_); first_ += directions)
      list(first_ == 0);
  }

 private:
  static constexpr int directions = Dual::Slopes::RowsAtCompileTime;
  static constexpr int no_source = -1;

  /// An unknown, or the source of its volume at one end of an interval.
  using Input = std::pair<Index, int>;

  Dual seeded(double value, Input input) {
    const int place = int(std::ranges::find(inputs_, input) - inputs_.begin());
    if (place == std::ssize(inputs_)) inputs_.push_back(input);
    return place >= first_ && place < first_ + directions ? Dual(value, directions, place - first_)
                                                          : Dual(value);
  }

  const State& x_;
  const GhostedVector* sources_;
  std::vector<Input> inputs_;
  int first_ = 0;  ///< the input that has the first direction in this pass
};

}  // namespace filapol
