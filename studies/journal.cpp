#include "studies/journal.h"

#include <algorithm>
#include <cstring>

#include "model/digest.h"
#include "solver/runtime/machine.h"
#include "solver/runtime/share_out.h"

namespace filapol {
namespace {

double digest_of(std::span<const double> question) { return Digest().add(question).value(); }

}  // namespace

Journal::Journal(const Communicator& processes, std::optional<int> workers, Monitor& monitor)
    : processes_(processes),
      workers_(workers.value_or(default_workers(processes))),
      monitor_(monitor),
      entries_(monitor.resume()) {}

std::vector<Journal::Numbers> Journal::answer(std::span<const Numbers> questions, std::size_t width,
                                              const std::function<Numbers(std::size_t)>& job,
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
  const std::size_t batch = std::size_t(4) * workers_ * processes_.part().count;
  const Numbers blank(1 + width);  // a slot is the answer's length, and room for it
  for (read_on(); answers.size() < questions.size(); read_on()) {
    const std::size_t first = answers.size();
    const std::size_t count = std::min(batch, questions.size() - first);
    const std::vector<std::byte> slots =
        share_out(count, std::as_bytes(std::span(blank)), workers_, processes_,
                  [&](std::size_t n, std::byte* slot) {
                    try {
                      Numbers found = job(first + n);
                      found.insert(found.begin(), double(found.size()));
                      std::memcpy(slot, found.data(), std::span(found).size_bytes());
                    } catch (const std::runtime_error&) {
                      return;
                    }
                  });
    entries_.resize(read_);
    for (std::size_t n = 0; n < count; ++n) {
      Numbers slot = blank;
      std::memcpy(slot.data(), &slots[n * std::span(slot).size_bytes()],
                  std::span(slot).size_bytes());
      entries_.push_back(digest_of(questions[first + n]));
      entries_.insert(entries_.end(), slot.begin(), slot.begin() + 1 + std::ptrdiff_t(slot[0]));
    }
    monitor_.pause([&] { return entries_; });
    done(first + count);
  }
  return answers;
}

}  // namespace filapol
