#pragma once

#include <functional>

#include "model/stopwatch.h"

namespace filapol {

/// Thrown to end a computation that nobody wants any more. It is no std::exception, so that nothing
/// takes it for the failure of one point or one trial, and carries on.
struct Cancelled {};

/// Lets a computation be cancelled between any two linear solves, however deep they lie. While one
/// of these lives, its thread calls `look` about ten times a second, and that may throw Cancelled.
/// It is for a process that computes alone: others would be left waiting.
class CancellationCheck {
 public:
  explicit CancellationCheck(std::function<void()> look);
  CancellationCheck(const CancellationCheck&) = delete;
  CancellationCheck& operator=(const CancellationCheck&) = delete;
  ~CancellationCheck();

  /// Calls this thread's, if it has one and the time has come.
  static void poll();

 private:
  static CancellationCheck*& innermost();

  std::function<void()> look_;
  CancellationCheck* outer_;
  Stopwatch since_last_;
};

}  // namespace filapol
