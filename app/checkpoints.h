#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "app/interrupt.h"
#include "app/run.h"
#include "io/store/listing.h"
#include "io/store/spool.h"

namespace filapol {

/// Keeps a long run resumable. While it lives, an interrupt waits for the next `offer`. Collective.
class Checkpoints {
 public:
  using StateSource = std::function<std::vector<double>()>;

  /// `request` is whatever decides the result. A checkpoint of another request is refused.
  Checkpoints(Run& run, Json request) : run_(run), request_(std::move(request)) {}

  /// Call once, after the folder is open. Returns what was saved, if this run resumes and there is
  /// a checkpoint.
  [[nodiscard]] std::optional<std::vector<double>> load();

  /// For the results so far, which a checkpoint includes. Only the root's is used.
  [[nodiscard]] Spool& spool() { return spool_.value(); }

  /// The records in the spool, which an earlier release may have begun.
  [[nodiscard]] Listing listing(std::string key, const Json& summary);

  /// Call often. Now and then, and after an interrupt, this saves the state, which only the root's
  /// call of `state` need return. After an interrupt it then throws Interrupted.
  void offer(const StateSource& state);

 private:
  [[nodiscard]] bool save(const StateSource& state) const;

  DeferInterrupts deferral_;
  Run& run_;
  Json request_;
  std::optional<Spool> spool_;
  Stopwatch stopwatch_;
  double next_due_ = 1;
};

}  // namespace filapol
