#pragma once

#include <memory>

#include "model/fit_problem.h"
#include "model/spread.h"
#include "model/table.h"
#include "studies/report.h"

// How far the observables spread when the parameters are only roughly known, or known as far as
// a fit's data allow. The cells that are solved depend on the seed alone.

namespace filapol {

class Context;

struct AnyReport;

/// A fit that stands in place of a case.
struct FittedCase {
  std::shared_ptr<const AnyReport> report;
  FitProblem problem;            ///< as it was asked
  std::vector<Setting> changes;  ///< to each cell that is drawn from it
};

struct UncertaintyRequest {
  Specification cell;  ///< for a fit, the best cell of its condition, with its changes
  std::vector<Spread> spreads;
  std::optional<std::size_t> samples;
  std::uint64_t seed = 1;
  double tolerance = 1e-4;  ///< of each solve, and far below any sampling error
  std::optional<int> threads;
  std::optional<FittedCase> fit;
  std::optional<std::size_t> condition;  ///< of that fit
  // The curves that get bands. Without a scan, the profiles do.
  ScanRequest scans;
  std::optional<double> bleach;
  bool half = false;
  std::vector<double> times;
};

/// The fit from which the samples are drawn.
struct DrawnFit {
  std::string condition;
  std::vector<std::string> keys;
  bool refitted{};        ///< each draw is fitted again, since the model is far from linear
  std::string mobile_as;  ///< the data set whose mobile fraction a recovery has, unless that is 1
  std::uint32_t digest{};
  FILAPOL_FIELDS(if_set(condition), keys, refitted, if_set(mobile_as), digest)
};

struct UncertaintySettings {
  struct StatedSpread {
    std::string law;
    double median{}, factor{};
    FILAPOL_FIELDS(law, median, factor)
  };
  Named<StatedSpread> spreads;
  std::vector<std::string> held;
  std::size_t samples{};
  std::uint64_t seed{};
  double tolerance{};
  std::optional<DrawnFit> fit;
  std::optional<ScanRequest> scan;
  std::optional<double> bleach;
  bool half{};
  std::vector<double> times;
  FILAPOL_FIELDS(spreads, held, samples, seed, tolerance, fit, scan, bleach, if_set(half),
                 if_set(times))
};

/// Of one observable over all points. Errors are standard errors of the sampling, to which those
/// of the quantiles add the solver's.
struct Distribution {
  struct Histogram {
    bool logarithmic{};
    std::vector<double> edges;
    std::vector<std::size_t> counts;
    std::size_t below{}, above{};  ///< finite values that lie outside
    FILAPOL_FIELDS(logarithmic, edges, counts, below, above)
  };

  std::string unit;
  std::size_t infinite{}, undefined{};
  Named<double> quantiles, quantile_errors;  ///< by their level in percent, such as "2.5"
  /// By key. They are NaN, and there is no histogram, if it varies no more than the solver errs.
  Named<double> sobol_first, sobol_first_error, sobol_total, sobol_total_error;
  std::string sobol_of = "value";  ///< or "logarithm"
  std::size_t sobol_samples{};
  std::optional<Histogram> histogram;
  FILAPOL_FIELDS(unit, infinite, undefined, quantiles, quantile_errors, sobol_first,
                 sobol_first_error, sobol_total, sobol_total_error, sobol_of, sobol_samples,
                 histogram)

  [[nodiscard]] Estimate quantile(std::string_view level) const {
    return {quantiles.at(level), quantile_errors.at(level)};
  }
  [[nodiscard]] Estimate first_index(std::string_view key) const {
    return {sobol_first.at(key), sobol_first_error.at(key)};
  }
  [[nodiscard]] Estimate total_index(std::string_view key) const {
    return {sobol_total.at(key), sobol_total_error.at(key)};
  }
  /// The most important first.
  [[nodiscard]] std::vector<std::string> keys_by_total_index() const;
};

/// The quantiles of a density or a recovery, at each position or time by itself.
struct Band {
  std::vector<double> position;
  std::vector<std::size_t> samples;
  Named<std::vector<double>> quantiles, quantile_errors;
  std::string unit;
  std::vector<double> time;  ///< of a recovery, whose positions are the same
  /// Three of the quantiles again, under their levels. Early results lack them.
  std::array<std::optional<std::vector<double>>, 3> main;

  static constexpr std::array<std::string_view, 3> main_levels{"2.5", "50", "97.5"};
  FILAPOL_LIST_FIELDS {
    FILAPOL_VISIT(position, if_set(time));
    for (std::size_t n = 0; n < main.size(); ++n) visit(main_levels.at(n), main.at(n));
    FILAPOL_VISIT(if_set(samples), if_set(quantiles), if_set(quantile_errors), unit);
  }
};

/// Its cell and its state are those with each key at its median, or at its best fit.
struct UncertaintyReport : Report {
  struct Sampling {
    std::size_t samples{}, points{}, failed{};
    FILAPOL_FIELDS(samples, points, failed)
  };

  static constexpr std::string_view command = "uncertainty";
  UncertaintySettings settings;
  Sampling sampling;
  Named<Distribution> uncertainty;
  Named<Band> bands;  ///< by compartment, and "recovery"
  FILAPOL_FIELDS(inlined(cell), inlined(state), failures, sampling, uncertainty, bands)

  /// A fresh report has `samples`. One that has been opened has only their table.
  PointList samples;
  std::optional<Table> stored_samples;
};

UncertaintyReport study(const UncertaintyRequest& request, Context& context);

}  // namespace filapol
