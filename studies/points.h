#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "model/result.h"
#include "studies/base/target.h"

// One of many steady states: of a sweep, of samples, or of a front.

namespace filapol {

/// What became of one point. It holds no pointers, so that it can pass between processes.
struct PointOutcome {
  /// An `infeasible` one is solved, but breaks a limit.
  enum class Status { ok, missed_tolerance, failed, infeasible };

  Status status = Status::failed;
  std::optional<Parameters> parameters;  ///< if they are admissible
  std::array<std::optional<Estimate>, observable_table.size()> estimates;
  std::optional<Adjusted> adjusted;  ///< the key that has met a target
  /// Of polarization, flux and power.
  std::array<std::array<std::optional<Estimate>, parameter_table.size()>, 3> slopes;
  std::optional<double> tolerance;
  double far_end_density{};
  bool scans_missed = false;
  std::array<char, 400> reason{};

  void mark(Status verdict, std::string_view why);
  [[nodiscard]] Estimates observables() const;
  [[nodiscard]] Sensitivities sensitivities() const;
};

struct SweepPoint {
  PointOutcome outcome;
  Scans scans;  ///< unless it has failed

  void take(const Result& result);
};

/// Points come in order, except that one which a resumed run has redone replaces its earlier self.
using TakePoints = std::function<void(std::size_t first, std::span<const SweepPoint>)>;

}  // namespace filapol
