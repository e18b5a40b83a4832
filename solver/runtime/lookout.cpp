#include "solver/runtime/lookout.h"

#include <utility>

namespace filapol {

Lookout::Lookout(std::function<void()> look)
    : look_(std::move(look)), outer_(std::exchange(innermost(), this)) {}

Lookout::~Lookout() { innermost() = outer_; }

void Lookout::poll() {
  Lookout* const lookout = innermost();
  if (lookout == nullptr || lookout->since_last_.seconds() < 0.1) return;
  lookout->look_();
  lookout->since_last_ = {};
}

// It belongs to the thread's call stack, as a handler of exceptions does.
Lookout*& Lookout::innermost() {
  thread_local Lookout* lookout = nullptr;
  return lookout;
}

}  // namespace filapol
