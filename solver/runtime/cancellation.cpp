#include "solver/runtime/cancellation.h"

#include <utility>

namespace filapol {

CancellationCheck::CancellationCheck(std::function<void()> look)
    : look_(std::move(look)), outer_(std::exchange(innermost(), this)) {}

CancellationCheck::~CancellationCheck() { innermost() = outer_; }

void CancellationCheck::poll() {
  CancellationCheck* const lookout = innermost();
  if (lookout == nullptr || lookout->since_last_.seconds() < 0.1) return;
  lookout->look_();
  lookout->since_last_ = {};
}

// It belongs to the thread's call stack, as a handler of exceptions does.
CancellationCheck*& CancellationCheck::innermost() {
  thread_local CancellationCheck* lookout = nullptr;
  return lookout;
}

}  // namespace filapol
