#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "model/design.h"
#include "solver/runtime/communicator.h"
#include "studies/target.h"

namespace filapol {

/// What became of one point. It holds no pointers, so that it can pass between processes.
struct PointOutcome {
  enum class Status { ok, missed_tolerance, failed };

  Status status = Status::failed;
  std::optional<Parameters> parameters;  ///< if they are admissible
  std::array<std::optional<Estimate>, observable_table.size()> estimates;
  std::optional<double> tolerance;
  double far_end_density{};
  std::array<char, 400> reason{"the process that computed this point has crashed."};

  [[nodiscard]] Estimates observables() const;
};

/// A case, the points at which to change it, and how to solve each.
class Sweep {
 public:
  Sweep(const Specification& base, const Design& design, Evaluator evaluate)
      : base_(base), design_(design), evaluate_(std::move(evaluate)) {}

  /// Every point starts from nothing, so no result depends on the order or on who computed it.
  [[nodiscard]] PointOutcome solve(std::size_t point) const;

  /// Shares `count` points out among the processes, and on each among `workers` cores. Collective,
  /// so the evaluator must not be.
  [[nodiscard]] std::vector<PointOutcome> solve(std::size_t first, std::size_t count, int workers,
                                                const Communicator& processes) const;

 private:
  const Specification& base_;
  const Design& design_;
  Evaluator evaluate_;
};

}  // namespace filapol
