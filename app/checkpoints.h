#pragma once

#include "app/interrupt.h"
#include "io/store/spool.h"
#include "model/stopwatch.h"
#include "studies/monitor.h"

namespace filapol {

class Run;

/// Keeps a long run resumable. While it lives, an interrupt waits for the next `offer`. Collective.
class Checkpoints {
 public:
  /// `request` is whatever decides the result. A checkpoint of another request is refused.
  Checkpoints(Run& run, Json request) : run_(run), request_(std::move(request)) {}

  /// Call once, after the folder is open. Returns what was saved, if this run resumes and there is
  /// a checkpoint.
  [[nodiscard]] std::vector<double> load();

  /// For the results so far, which a checkpoint includes. Only the root's is used.
  [[nodiscard]] Spool& spool() { return spool_.value(); }

  /// Call often. Now and then, and after an interrupt, this saves the state, which only the root's
  /// call of `state` need return. After an interrupt it then throws Interrupted.
  void offer(const Monitor::State& state);

 private:
  [[nodiscard]] bool save(const Monitor::State& state) const;

  DeferInterrupts deferral_;
  Run& run_;
  Json request_;
  std::optional<Spool> spool_;
  Stopwatch stopwatch_;
  double next_due_ = 1;
};

}  // namespace filapol
