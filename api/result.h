#pragma once

#include "api/call.h"

namespace filapol {

struct v3::Result::State {
  /// `order` is given if the contents are only the observables, and it would compute the rest.
  static Result make(RunOutcome outcome, std::optional<Order> order = {});

  /// The fullest contents so far. They are computed again if they do not reach so deep.
  [[nodiscard]] std::shared_ptr<const Contents> at(Depth wanted);
  [[nodiscard]] std::shared_ptr<const DrawnFolder> folder();

  std::shared_ptr<const Contents> first;  ///< that the call has returned with
  std::string not_saved;
  Warnings of_folder;
  std::optional<Order> order;

  std::mutex mutex;  ///< of all that follows, which changes only within a turn
  Depth depth{};
  std::shared_ptr<const Contents> fullest;
  std::shared_ptr<const DrawnFolder> drawn;
};

}  // namespace filapol
