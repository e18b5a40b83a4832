#pragma once

#include "fitting/pick_freeze.h"
#include "model/design.h"
#include "model/spread.h"
#include "studies/crew.h"

// How far the observables spread when the parameters are only roughly known.

namespace filapol {

struct UncertaintyRequest {
  Specification base;
  std::vector<Spread> spreads;
  std::size_t samples = 1024;
  std::uint64_t seed = 1;
  double tolerance = 1e-4;  ///< of each solve, and far below any sampling error
  WorkerPlan workers;
};

/// The cells to solve. They depend on the seed alone.
class Samples {
 public:
  /// Throws InputError if there are too many, or the central cell is not admissible.
  explicit Samples(UncertaintyRequest request);

  [[nodiscard]] const UncertaintyRequest& request() const { return request_; }
  [[nodiscard]] const Design& design() const { return design_; }
  /// With each key at its median.
  [[nodiscard]] const Parameters& centre() const { return centre_; }
  /// Where the bands round the profiles lie: on a mesh of that cell.
  [[nodiscard]] const ScanRequest& positions() const { return positions_; }

  /// The first point of each of the early samples has scans at those positions, which are NaN
  /// beyond its cell. Collective.
  void solve(const Communicator& processes, const TakePoints& take, Monitor& monitor) const;
  [[nodiscard]] bool has_scans(std::size_t point) const;

 private:
  UncertaintyRequest request_;
  Parameters centre_;
  Design design_;
  ScanRequest positions_;
};

struct Histogram {
  bool logarithmic{};
  std::vector<double> edges;
  std::vector<std::size_t> counts;
  std::size_t below{}, above{};  ///< finite values that lie outside
};

/// Of one observable over all points. Errors are standard errors of the sampling, to which those
/// of the quantiles add the solver's.
struct Distribution {
  Quantiles quantiles;
  Histogram histogram;
  bool logarithmic{};                   ///< whether the indices are of the logarithm
  std::optional<SobolIndices> indices;  ///< unless it varies no more than the solver errs
  std::size_t infinite{}, undefined{};
};

/// From its estimate at each point, which is NaN for one that has failed.
Distribution distribution_of(std::span<const Estimate> estimates, std::size_t inputs);

}  // namespace filapol
