#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "model/named.h"
#include "montecarlo/plan.h"
#include "montecarlo/statistics.h"
#include "montecarlo/walk.h"

namespace filapol {

/// What the walkers' sums say so far.
struct Reading {
  Estimates observables;
  std::vector<Observable> watched;  ///< those to which a precision refers
  Values floors;  ///< for some of those, the size that it refers to if the value is smaller
  double steps{};
  Named<std::int64_t> events;
  /// The count of the rarest reaction that a protein needs in order to get everywhere.
  double rarest_events = std::numeric_limits<double>::infinity();
  double relaxation_time{};  ///< as the events show it, or 0
};

/// A walk, and the meaning of its tallies.
class Estimator {
 public:
  virtual ~Estimator() = default;

  [[nodiscard]] virtual const Walk& walk() const = 0;

  /// A walker's row has this many sums, and this size with the histograms that follow them.
  [[nodiscard]] virtual int sums() const = 0;
  [[nodiscard]] virtual int row_size() const = 0;

  [[nodiscard]] virtual Reading read(const Sample& sums) const = 0;
  [[nodiscard]] virtual Profiles histograms(const Sample& rows) const = 0;
};

std::unique_ptr<Estimator> make_paper_estimator(const Parameters& p, const SimulationPlan& plan);

/// Throws InputError if the tallies would be too large.
std::unique_ptr<Estimator> make_network_estimator(const Cell& cell, const SimulationPlan& plan);

}  // namespace filapol
