#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "montecarlo/estimator.h"

namespace filapol {

/// The walkers of one process. Each has its own particle, random stream and tallies, so no result
/// depends on which thread or process moved it.
///
/// A walker keeps tallies for its last few epochs only. Since each epoch is as long as all before
/// it, what has been dropped is the burn-in, and grows with the run.
class Ensemble {
 public:
  static constexpr int kept_epochs = 4;

  /// The walkers numbered from `first` up to `last`, which is not included. The estimator must
  /// outlive them.
  Ensemble(const Geometry& geometry, const SimulationPlan& plan, const Estimator& estimator,
           int first, int last);

  /// Drops the oldest epoch's tallies, to make room for this one's.
  void begin_epoch(int epoch);

  /// Moves every walker on to the time `until`. Returns false if the deadline came first.
  bool advance(double until, int epoch, int threads,
               std::chrono::steady_clock::time_point deadline);

  /// For each walker, the first `entries` of its tally, summed over the kept epochs.
  [[nodiscard]] std::vector<double> tallies(int entries) const;

  /// The whole state, with a row of equal length for each walker.
  [[nodiscard]] std::vector<double> save() const;
  /// Restores this process's walkers from the saved rows of all walkers.
  void restore(std::span<const double> all_rows);

 private:
  struct Walker {
    int number{};
    Particle particle;
    std::uint64_t drawn{};
    std::vector<double> tallies;  ///< epoch e is in row e mod `kept_epochs`
  };

  [[nodiscard]] std::span<double> row(Walker& walker, int epoch) const;

  Geometry geometry_;
  SimulationPlan plan_;
  const Walk* walk_;
  int row_size_;
  std::vector<Walker> walkers_;
};

}  // namespace filapol
