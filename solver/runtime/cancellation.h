#pragma once

#include <functional>
#include <utility>

#include "model/stopwatch.h"

namespace filapol {

/// Thrown to end a cancelled computation. It does not derive from std::exception, so that no
/// handler mistakes it for the failure of one point or trial and carries on.
struct Cancelled {};

/// Lets a computation be cancelled between any two linear solves. While this object lives, its
/// thread calls `check` about ten times a second, which may throw Cancelled. Use it only in a
/// process that computes alone, since other ranks would be left waiting.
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
