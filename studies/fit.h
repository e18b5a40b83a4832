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
  std::optional<bool> fitted;  ///< of a nuisance parameter, such as a blur
  std::string same_as;         ///< the data set with which it shares that
  /// ∂ ln(value) / ∂ ln(key) for the keys that were taken as exact and matter, the largest first.
  Named<double> rests_on;
  struct Prior {
    double median{}, factor{};
    FILAPOL_FIELDS(median, factor)
  };
  std::optional<Prior> prior;  ///< of an assumed key

  std::string verdict;  ///< empty if it has no likelihood profile, and then all below means nothing
  bool determined{};
  Bounds interval;                        ///< of 95%
  std::array<std::string, 2> limited_by;  ///< what sets each end of that
  std::optional<Bounds> bounds;
  std::optional<bool> on_bound;
  LikelihoodProfile profile;

  FILAPOL_LIST_FIELDS {
    FILAPOL_VISIT(value, error, unit, if_set(note), fitted, if_set(same_as), if_set(rests_on),
                  prior, if_set(verdict));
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

/// One of the files of a data set that has several.
struct FittedFile {
  std::string label, file, copy;
  std::size_t points{};
  FittedValues adjustments;  ///< those that are fitted to it alone, with errors to first order
  FILAPOL_FIELDS(label, file, copy, points, adjustments)
};

/// What one cell says by itself.
struct FittedCell {
  std::string name;
  FittedValues parameters, adjustments;  ///< with errors to first order; empty if it has failed
  std::vector<double> value;  ///< at the points of its data set, if it is one of its columns
  FILAPOL_FIELDS(name, parameters, adjustments, if_set(value))
};

/// One [[data]], and the model at the best fit.
struct FittedData {
  /// Those of several files follow each other.
  struct Points {
    std::vector<double> position, value, error, model, residual;
    std::vector<double> time;  ///< of a kymograph, since the bleach
    FILAPOL_FIELDS(position, value, error, model, residual, if_set(time))
  };

  std::string name, file, copy, kind;
  std::string protein;  ///< the one that was imaged, if the case declares any
  std::size_t points{}, skipped{};
  double chi_square{}, degrees_of_freedom{}, probability{};
  bool described{};
  std::string verdict;
  bool noise_estimated{};
  std::optional<double> noise;
  FittedValue blur, shift, scale, offset;
  std::optional<FittedValue> cytosol;  ///< if it is fitted, or not 0
  // A recovery has these four, except that early results lack the last two. So has a
  // kymograph, for its patch as a whole.
  std::optional<double> bleach;
  std::optional<bool> half;
  std::optional<FittedValue> mobile_fraction, half_time;
  std::optional<FittedValue> depth;  ///< of a kymograph's bleach
  bool normalised{};                 ///< that kymograph is over the scan before the bleach
  bool ends_at_one{};                ///< a recovery's scale is 1 − offset
  std::string of_condition;
  FittedValues parameters;  ///< free for it alone
  Named<double> condition;  ///< the keys that it sets for itself
  std::vector<std::string> steps;
  Points curve;
  std::vector<FittedFile> files;
  std::vector<FittedCell> cells;
  Named<double> scatter;  ///< by key, the geometric SD between the cells, beyond their errors
  FILAPOL_FIELDS(name, file, copy, kind, points, skipped, chi_square, degrees_of_freedom,
                 probability, described, verdict, noise_estimated, noise, bleach, half, blur, shift,
                 scale, offset, mobile_fraction, half_time, parameters, condition, steps, curve,
                 cytosol, depth, if_set(normalised), if_set(ends_at_one), if_set(of_condition),
                 if_set(files), if_set(cells), if_set(scatter), if_set(protein))

  std::optional<Cell> cell;
  std::vector<Reading> raw;  ///< as they were read, if they were then normalised
  std::vector<double> line_position, line_value;  ///< the model, densely enough to draw

  [[nodiscard]] bool has_own_cell() const { return !parameters.empty() || !condition.empty(); }
  /// All of its nuisance parameters.
  [[nodiscard]] FittedValues nuisances() const;
  /// Those that were fitted to it as a whole.
  [[nodiscard]] FittedValues adjustments() const;
};

struct FittedCondition {
  Named<double> settings;  ///< the keys that it sets
  FittedValues parameters;
  FittedValues ratios;  ///< of its keys to those of the first condition
  FittedValues predictions;
  Named<double> cell;  ///< all parameters of its best cell
  std::string best;    ///< the name of the case file that has them
  FILAPOL_FIELDS(settings, parameters, ratios, predictions, cell, best)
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
  std::string predictions_for;  ///< a condition or a data set, if none has the case's own cell
  Correlations correlations;
  Search search;
  Named<FittedCondition> conditions;
  FittedValues assumed;
  /// How many free numbers the assumed keys amount to: each as far as the data have narrowed it.
  double free_among_assumed{};
  FILAPOL_FIELDS(chi_square, points, degrees_of_freedom, parameters, data, combinations,
                 predictions, if_set(predictions_for), correlations, search, if_set(conditions),
                 if_set(assumed), if_set(free_among_assumed))

  [[nodiscard]] bool has_cells() const {
    return std::ranges::any_of(data, [](const FittedData& set) { return !set.cells.empty(); });
  }
  [[nodiscard]] std::size_t free_numbers() const { return points - degrees_of_freedom; }
  // Those of a condition or a data set carry its name, as "k_MB (mutant)" does.
  [[nodiscard]] FittedValues keys() const;  ///< the free ones
  [[nodiscard]] FittedValues adjustments() const;
  /// Of each condition to the first, such as "k_MB (mutant / wild type)".
  [[nodiscard]] FittedValues ratios() const;
};

/// Its cell and its state are those of the best fit.
struct FitReport : Report {
  static constexpr std::string_view command = "fit";
  FitSettings settings;
  FitSummary fit;
  FILAPOL_FIELDS(inlined(cell), fit, inlined(state))

  /// The place of a condition among all. Throws InputError if there is none of that name.
  [[nodiscard]] std::size_t find_condition(std::string_view name) const;
  /// For whatever is computed from its best cell.
  [[nodiscard]] Warnings inherited_warnings() const;
};

FitReport study(const FitRequest& request, Context& context);

}  // namespace filapol
