#pragma once

#include "studies/crew.h"

namespace filapol {

/// Makes a study resumable whose jobs depend on each other. Its state is the answers so far. A
/// resumed study runs again from its beginning, and gets them without the work, for as long as it
/// asks the same questions.
///
/// A lost job stops the study with std::runtime_error, after the state has been saved. Going on
/// without its answer would change the result.
class Journal {
 public:
  using Numbers = std::vector<double>;

  /// The parts of a JobResult that are kept.
  struct Answer {
    Numbers numbers;  ///< none if its cell cannot be solved
    std::string unsolvable;
  };

  /// Calls `Monitor::resume`.
  Journal(Crew& crew, Monitor& monitor)
      : crew_(crew), monitor_(monitor), entries_(monitor.resume({})) {}

  /// job(n) answers questions[n], with `width` numbers. `done` hears how many are answered.
  /// Collective.
  std::vector<Answer> answer(std::span<const Numbers> questions, std::size_t width,
                             const JobList& job, const std::function<void(std::size_t)>& done);

  /// For jobs whose results are not kept. Collective.
  std::vector<JobResult> perform_all(std::size_t count, const JobList& job);

 private:
  /// The next entry, if it answers this question.
  std::optional<Answer> read(const Numbers& question, std::size_t width);
  void write(const Numbers& question, const Answer& answer);
  void require_not_lost(const JobResult& result);

  Crew& crew_;
  Monitor& monitor_;
  /// Each entry is a digest of its question, the count of its numbers, and those numbers. Then may
  /// follow minus the length of its text, and a number for each byte of that.
  Numbers entries_;
  std::size_t read_ = 0;
};

}  // namespace filapol
