#include "studies/journal.h"

#include <algorithm>

#include "model/digest.h"

namespace filapol {
namespace {

double digest_of(std::span<const double> question) { return Digest().add(question).value(); }

}  // namespace

std::vector<Journal::Numbers> Journal::answer(std::span<const Numbers> questions, std::size_t width,
                                              const JobList& job,
                                              const std::function<void(std::size_t)>& done) {
  std::vector<Numbers> answers;
  const auto read_on = [&] {
    while (answers.size() < questions.size() && read_ + 2 <= entries_.size() &&
           entries_[read_] == digest_of(questions[answers.size()])) {
      const std::span rest = std::span(entries_).subspan(read_ + 2);
      if (!(entries_[read_ + 1] >= 0 &&
            entries_[read_ + 1] <= double(std::min(width, rest.size()))))
        break;
      read_ +=
          2 + answers.emplace_back(rest.begin(), rest.begin() + std::ptrdiff_t(entries_[read_ + 1]))
                  .size();
    }
  };
  for (read_on(); answers.size() < questions.size(); read_on()) {
    const std::size_t first = answers.size();
    const std::size_t count = std::min(4 * crew_.cores(), questions.size() - first);
    entries_.resize(read_);
    for (std::size_t n = first; const JobResult& result : crew_.perform_all(first, count, job)) {
      entries_.insert(entries_.end(), {digest_of(questions[n++]), double(result.numbers.size())});
      entries_.insert(entries_.end(), result.numbers.begin(), result.numbers.end());
    }
    monitor_.pause([&] { return entries_; });
    done(first + count);
  }
  return answers;
}

}  // namespace filapol
