#pragma once

#include "studies/crew.h"

namespace filapol {

/// Makes a study resumable whose jobs depend on each other. Its state is the answers so far. A
/// resumed study runs again from its beginning, and gets them without the work, for as long as it
/// asks the same questions.
class Journal {
 public:
  using Numbers = std::vector<double>;

  /// Calls `Monitor::resume`.
  Journal(Crew& crew, Monitor& monitor)
      : crew_(crew), monitor_(monitor), entries_(monitor.resume()) {}

  /// job(n) answers questions[n], with at most `width` numbers. One that crashes or throws has
  /// none. `done` hears how many are answered. Collective.
  std::vector<Numbers> answer(std::span<const Numbers> questions, std::size_t width,
                              const JobList& job, const std::function<void(std::size_t)>& done);

 private:
  Crew& crew_;
  Monitor& monitor_;
  Numbers entries_;  ///< each is a digest of its question, the answer's length, and the answer
  std::size_t read_ = 0;
};

}  // namespace filapol
