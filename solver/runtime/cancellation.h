#pragma once

#include <functional>
#include <utility>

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
  explicit CancellationCheck(std::function<void()> check)
      : check_(std::move(check)), outer_(std::exchange(innermost_, this)) {}
  CancellationCheck(const CancellationCheck&) = delete;
  CancellationCheck& operator=(const CancellationCheck&) = delete;
  ~CancellationCheck() { innermost_ = outer_; }

  /// Calls this thread's `check`, if it has one and a tenth of a second has passed.
  static void poll() {
    CancellationCheck* const current = innermost_;
    if (current == nullptr || current->since_last_.seconds() < 0.1) return;
    current->check_();
    current->since_last_ = {};
  }

 private:
  /// The checks nest along a thread's call stack, as exception handlers do.
  static inline thread_local CancellationCheck* innermost_ = nullptr;

  std::function<void()> check_;
  CancellationCheck* outer_;
  Stopwatch since_last_;
};

}  // namespace filapol
