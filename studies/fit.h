#pragma once

#include "model/fit_input.h"
#include "studies/report.h"

// Rates and their intervals, from scans and bleach curves. docs/fitting.md has the definitions.

namespace filapol {

class Context;

struct FitRequest {
  FitInput input;
  int starts = 8;
  std::uint64_t seed = 1;
  double tolerance = 1e-4;  ///< of the model's curves, relative to their peaks
  std::optional<int> threads;
};

struct FitSettings {
  /// The bounds by key, or the keys of one data set and the checksum of its table.
  using Part = Named<std::variant<std::uint32_t, std::string, Bounds>>;

  int starts{};
  std::uint64_t seed{};
  double tolerance{};
  /// An outline of the case and the data, so that --resume can say what differs.
  Named<std::variant<double, std::string, Part>> problem;
  std::uint32_t digest{};  ///< of the fit file and its tables
  FILAPOL_FIELDS(starts, seed, tolerance, if_set(problem), digest)
};

/// A number that was fitted, held fixed, or follows from those that were fitted.
struct FittedValue {
  struct LikelihoodProfile {
    std::vector<double> value, rise;
    FILAPOL_FIELDS(value, rise)
  };

  double value{};
  std::optional<double> error;  ///< a standard error, or NaN if it would mean nothing
  std::string unit, note;
  std::optional<bool> fitted;  ///< of a blur, shift, scale, offset or mobile fraction

  std::string verdict;  ///< empty if it has no likelihood profile, and then all below means nothing
  bool determined{};
  Bounds interval;                        ///< of 95%
  std::array<std::string, 2> limited_by;  ///< what sets each end of that
  std::optional<Bounds> bounds;
  std::optional<bool> on_bound;
  LikelihoodProfile profile;

  FILAPOL_LIST_FIELDS {
    FILAPOL_VISIT(value, error, unit, if_set(note), fitted, if_set(verdict));
    if (!verdict.empty())
      FILAPOL_VISIT(determined, interval, limited_by, bounds, on_bound, profile);
  }

  [[nodiscard]] Estimate estimate() const { return {value, error.value_or(NAN)}; }
  [[nodiscard]] bool is_open(std::size_t end) const { return limited_by.at(end) != "data"; }
  /// A number to as many digits as the interval supports.
  [[nodiscard]] std::string format(double number) const;
  /// Such as "0.0479 to 0.084". An end that the data do not set stands in brackets.
  [[nodiscard]] std::string format_interval() const;
};
using FittedValues = Named<FittedValue>;

/// One data set, and the model at the best fit.
struct FittedData {
  struct Points {
    std::vector<double> position, value, error, model, residual;
    FILAPOL_FIELDS(position, value, error, model, residual)
  };

  std::string name, file, copy, kind;
  std::size_t points{}, skipped{};
  double chi_square{}, degrees_of_freedom{}, probability{};
  bool described{};
  std::string verdict;
  bool noise_estimated{};
  std::optional<double> noise;
  FittedValue blur, shift, scale, offset;
  // A recovery has these four, except that early results lack the last two.
  std::optional<double> bleach;
  std::optional<bool> half;
  std::optional<FittedValue> mobile_fraction, half_time;
  FittedValues parameters;  ///< free for it alone
  Named<double> condition;  ///< the keys in which its cell differs
  std::vector<std::string> steps;
  Points curve;
  FILAPOL_FIELDS(name, file, copy, kind, points, skipped, chi_square, degrees_of_freedom,
                 probability, described, verdict, noise_estimated, noise, bleach, half, blur, shift,
                 scale, offset, mobile_fraction, half_time, parameters, condition, steps, curve)

  std::optional<Cell> cell;
  std::vector<Reading> raw;  ///< as they were read, if they were then normalised
  std::vector<double> line_position, line_value;  ///< the model, densely enough to draw

  [[nodiscard]] bool has_own_cell() const { return !parameters.empty() || !condition.empty(); }
  /// Those of its blur, shift, scale, offset and mobile fraction that were fitted.
  [[nodiscard]] FittedValues adjustments() const;
};

struct FitSummary {
  struct Correlations {
    std::vector<std::string> names;
    std::vector<std::vector<double>> matrix;
    FILAPOL_FIELDS(names, matrix)
  };
  struct Search {
    std::size_t starts{};
    int agreeing{};
    std::vector<double> rises;  ///< of each start's end above the best fit; NaN for a failure
    double gain_by_profiling{};
    int failed_points{};
    bool converged{};
    std::string unsolvable;
    FILAPOL_FIELDS(starts, agreeing, rises, gain_by_profiling, failed_points, converged,
                   if_set(unsolvable))
  };

  double chi_square{};
  std::size_t points{}, degrees_of_freedom{};
  FittedValues parameters;
  std::vector<FittedData> data;
  FittedValues combinations, predictions;
  std::string predictions_for;  ///< a data set, if each has a cell of its own
  Correlations correlations;
  Search search;
  FILAPOL_FIELDS(chi_square, points, degrees_of_freedom, parameters, data, combinations,
                 predictions, if_set(predictions_for), correlations, search)

  // Those of a single data set carry its name, as "k_MB (mutant)" does.
  [[nodiscard]] FittedValues keys() const;
  [[nodiscard]] FittedValues adjustments() const;
};

/// Its cell and its state are those of the best fit.
struct FitReport : Report {
  static constexpr std::string_view command = "fit";
  FitSettings settings;
  FitSummary fit;
  FILAPOL_FIELDS(inlined(cell), fit, inlined(state))
};

FitReport study(const FitRequest& request, Context& context);

}  // namespace filapol
