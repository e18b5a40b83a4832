#pragma once

#include <cstdint>

#include "model/fit_problem.h"

namespace filapol {

/// The map from a number to the optimiser's coordinate for it, in which a step of 1 is large.
struct Coordinate {
  /// `asinh` is logarithmic for large values, and linear within about one `unit` of zero.
  enum class Map { linear, logarithm, asinh };

  Map map = Map::linear;
  double unit = 1;

  [[nodiscard]] double of(double value) const;
  [[nodiscard]] double value(double x) const;
  /// d value / dx
  [[nodiscard]] double slope(double x) const;
};

/// A number that an optimiser adjusts.
struct Unknown {
  std::string name;
  std::optional<std::size_t> set;    ///< if it belongs to one data set
  std::optional<Nuisance> nuisance;  ///< empty for a key of the cell
  Bounds bounds;
  Coordinate coordinate;
  double start{};
  std::optional<std::size_t> condition;  ///< if it belongs to one
  /// The mean and the SD of the coordinate of an assumed key.
  struct Prior {
    double mean{}, deviation{};
  };
  std::optional<Prior> prior;

  /// Whether it is a key that this cell takes, unless a later one replaces it.
  [[nodiscard]] bool is_key_of(const Specimen& specimen) const {
    return !nuisance && (!set || set == specimen.set) &&
           (!condition || condition == specimen.condition);
  }
  [[nodiscard]] bool is_linear() const {
    return nuisance == Nuisance::scale || nuisance == Nuisance::offset;
  }
  [[nodiscard]] double low() const { return coordinate.of(bounds.low); }
  [[nodiscard]] double high() const { return coordinate.of(bounds.high); }
  /// The value at a coordinate. At or beyond a bound, it is exactly that bound.
  [[nodiscard]] double value(double x) const;
};

/// A coordinate for each unknown.
using Point = std::vector<double>;

Unknown unknown_of(const FreeKey& key, std::optional<std::size_t> set = {});

/// Starting points: the unknowns' own start, and then Sobol points within the free keys' bounds.
std::vector<Point> starts_for(std::span<const Unknown> unknowns, int count, std::uint64_t seed);

/// The unknowns of a fit: its free and its assumed keys, then those of each condition, and then
/// those of each data set.
class Unknowns {
 public:
  /// The problem must outlive this.
  explicit Unknowns(const FitProblem& problem);

  [[nodiscard]] const FitProblem& problem() const { return problem_; }
  [[nodiscard]] std::size_t size() const { return list_.size(); }
  [[nodiscard]] const Unknown& operator[](std::size_t n) const { return list_.at(n); }
  [[nodiscard]] std::optional<std::size_t> find(std::size_t set, Nuisance which) const {
    return nuisances_[problem_.owner(set, which)][which];
  }
  /// The one that is the same as an unknown of a similar problem.
  [[nodiscard]] std::optional<std::size_t> find(const Unknown& other) const;
  /// Such as "D_M", "k_MB (mutant)", or "scale (mutant: cell 3)".
  [[nodiscard]] std::string name(std::size_t n) const;
  /// Whether it is a nuisance parameter of just one of the files of a [[data]].
  [[nodiscard]] bool is_of_one_file(std::size_t n) const;

  [[nodiscard]] Specification specification(const Point& x, const Specimen& specimen) const;
  /// Throws InputError if it is not admissible.
  [[nodiscard]] Cell cell(const Point& x, const Specimen& specimen) const {
    return specification(x, specimen).resolve();
  }
  /// The value of a data set's nuisance parameter, whether that is fitted or fixed.
  [[nodiscard]] double adjustment(const Point& x, std::size_t set, Nuisance which) const;
  [[nodiscard]] ByNuisance<double> adjustments(const Point& x, std::size_t set) const;

  [[nodiscard]] std::vector<Point> starts(int count, std::uint64_t seed) const {
    return starts_for(list_, count, seed);
  }
  /// Converts a point of `others`, which has fewer unknowns. The missing ones take their start.
  [[nodiscard]] Point carried_over(const Unknowns& others, const Point& x) const;
  [[nodiscard]] Point clamped(Point x) const;

 private:
  const FitProblem& problem_;
  std::vector<Unknown> list_;
  std::vector<ByNuisance<std::optional<std::size_t>>> nuisances_;  ///< by data set
};

}  // namespace filapol
