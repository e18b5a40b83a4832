#pragma once

#include "api/call.h"

namespace filapol {

struct v3::Result::State {
  /// `order` is given if the contents are only a summary, and it would compute the rest.
  static Result make(RunOutcome outcome, std::optional<Order> order = {});

  /// The summary that the call has returned with, which no lock guards.
  [[nodiscard]] const Json& first_summary() const { return first->summary; }
  /// The whole, or until something has needed that, what the program has with --no-files.
  [[nodiscard]] const Contents& described();
  [[nodiscard]] const Contents& whole();
  [[nodiscard]] const DrawnFolder& folder();

  std::shared_ptr<const Contents> first;
  std::string not_saved;
  Warnings of_folder;
  std::optional<Order> order;

  // These are set once, within a turn.
  std::mutex mutex;
  std::shared_ptr<const Contents> with_limit, completed;
  std::shared_ptr<const DrawnFolder> drawn;
};

}  // namespace filapol
