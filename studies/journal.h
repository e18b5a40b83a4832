#pragma once

#include "solver/runtime/communicator.h"
#include "studies/monitor.h"

namespace filapol {

/// Spreads the jobs of a study over cores and ranks, and makes the study resumable. Its state is
/// the answers so far. A resumed study runs again from its beginning, and gets them without the
/// work, for as long as it asks the same questions.
class Journal {
 public:
  using Numbers = std::vector<double>;

  /// Calls `Monitor::resume`.
  Journal(const Communicator& processes, std::optional<int> workers, Monitor& monitor);

  /// job(n) answers questions[n], with at most `width` numbers. One that crashes or throws has
  /// none. `done` hears how many are answered. Collective.
  std::vector<Numbers> answer(std::span<const Numbers> questions, std::size_t width,
                              const std::function<Numbers(std::size_t)>& job,
                              const std::function<void(std::size_t)>& done);

 private:
  Communicator processes_;
  int workers_;
  Monitor& monitor_;
  Numbers entries_;  ///< each is a digest of its question, the answer's length, and the answer
  std::size_t read_ = 0;
};

}  // namespace filapol
