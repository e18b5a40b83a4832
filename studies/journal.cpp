#include "studies/journal.h"

#include <algorithm>

#include "model/digest.h"

namespace filapol {
namespace {

double digest_of(std::span<const double> numbers) { return Digest().add(numbers).value(); }

}  // namespace

std::optional<Journal::Answer> Journal::read(const Numbers& question, std::size_t width) {
  std::span<const double> rest = std::span(entries_).subspan(read_);
  if (rest.size() < 2 || rest[0] != digest_of(question)) return std::nullopt;
  const std::size_t count = rest[1] == 0 ? 0 : width;
  if (rest[1] != double(count) || rest.size() < 2 + count) return std::nullopt;
  Answer answer{{rest.begin() + 2, rest.begin() + 2 + std::ptrdiff_t(count)}};
  rest = rest.subspan(2 + count);
  if (!rest.empty() && rest[0] < 0 && -rest[0] < double(rest.size())) {
    for (const double byte : rest.subspan(1, std::size_t(-rest[0])))
      answer.unsolvable += char(int(byte));
    rest = rest.subspan(1 + answer.unsolvable.size());
  }
  // Up to checkpoint format 4, this could be a lost job.
  if (count == 0 && answer.unsolvable.empty()) return std::nullopt;
  read_ = entries_.size() - rest.size();
  return answer;
}

void Journal::write(const Numbers& question, const Answer& answer) {
  entries_.resize(read_);
  entries_.insert(entries_.end(), {digest_of(question), double(answer.numbers.size())});
  entries_.insert(entries_.end(), answer.numbers.begin(), answer.numbers.end());
  if (!answer.unsolvable.empty()) entries_.push_back(-double(answer.unsolvable.size()));
  for (const char byte : answer.unsolvable) entries_.push_back(static_cast<unsigned char>(byte));
  read_ = entries_.size();
}

void Journal::require_not_lost(const JobResult& result) {
  if (result.lost.empty()) return;
  throw std::runtime_error(fmt::format("a job was lost, and there is no result without it: {} {}",
                                       result.lost,
                                       monitor_.keep_for_retry([&] { return entries_; })));
}

std::vector<JobResult> Journal::perform_all(std::size_t count, const JobList& job) {
  std::vector<JobResult> results = crew_.perform_all(0, count, job);
  for (const JobResult& result : results) require_not_lost(result);
  return results;
}

std::vector<Journal::Answer> Journal::answer(std::span<const Numbers> questions, std::size_t width,
                                             const JobList& job,
                                             const std::function<void(std::size_t)>& done) {
  // Another release may compute other answers, from other meshes or weights, and those must not be
  // mixed with ours. So the first one is computed again.
  if (read_ == 0 && !entries_.empty() && !questions.empty()) {
    const JobResult again = perform_all(1, job).front();
    const std::optional<Answer> kept = read(questions.front(), width);
    if (!kept || digest_of(kept->numbers) != digest_of(again.numbers)) entries_.clear();
    read_ = 0;
  }
  std::vector<Answer> answers;
  while (answers.size() < questions.size()) {
    if (std::optional<Answer> kept = read(questions[answers.size()], width)) {
      answers.push_back(std::move(*kept));
      continue;
    }
    const std::size_t count = std::min(4 * crew_.cores(), questions.size() - answers.size());
    for (const JobResult& result : crew_.perform_all(answers.size(), count, job)) {
      require_not_lost(result);
      const Numbers& question = questions[answers.size()];
      write(question, answers.emplace_back(Answer{result.numbers, result.unsolvable}));
    }
    monitor_.pause([&] { return entries_; });
    done(answers.size());
  }
  return answers;
}

}  // namespace filapol
