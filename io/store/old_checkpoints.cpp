#include "io/store/old_checkpoints.h"

namespace filapol {
namespace {

/// Takes numbers from the front of an array.
class NumberReader {
 public:
  explicit NumberReader(std::span<const double> numbers) : rest_(numbers) {}

  [[nodiscard]] std::span<const double> rest() const { return rest_; }

  std::vector<double> take(double count) {
    if (!(count >= 0 && count <= double(rest_.size()))) throw std::runtime_error("it is damaged");
    const auto taken = rest_.first(std::size_t(count));
    rest_ = rest_.subspan(taken.size());
    return {taken.begin(), taken.end()};
  }
  std::vector<double> take_all_but(double count) { return take(double(rest_.size()) - count); }
  double next() { return take(1)[0]; }

 private:
  std::span<const double> rest_;
};

void read_old(NumberReader numbers, const AnyReport& /*outline*/, BatchCheckpoint& state) {
  state.done = std::size_t(numbers.next());
  state.lost.assign(numbers.rest().begin(), numbers.rest().end());
}

void read_old(NumberReader numbers, const AnyReport& /*outline*/, SimulationState& state) {
  state.walkers = numbers.take_all_but(2);
  state.next_milestone = int(numbers.next());
  state.seconds = numbers.next();
}

void read_old(NumberReader numbers, const AnyReport& /*outline*/, EvolveCheckpoint& state) {
  state.evolution = {numbers.next(), std::size_t(numbers.next()), numbers.take(numbers.next()),
                     numbers.take_all_but(1)};
  state.frames_done = std::size_t(numbers.next());
}

void read_old(NumberReader /*numbers*/, const AnyReport& /*outline*/, BranchCheckpoint& /*state*/) {
  throw std::runtime_error("it is damaged");  // no old format had branches
}

TrialResult old_trial(NumberReader numbers, const std::string& unsolvable) {
  constexpr double predictions = 5;
  const double unknowns = (double(numbers.rest().size()) - 3 - predictions) / 2;
  return {numbers.next(),         numbers.next() != 0,    {int(numbers.next()), unsolvable},
          numbers.take(unknowns), numbers.take(unknowns), numbers.take(predictions)};
}

// Each entry was a digest of its job, the count of its numbers, and those numbers. Then might
// follow minus the length of a text, and a number for each byte of that.
void read_old(NumberReader numbers, const AnyReport& outline, ReplayCheckpoint& state) {
  const auto* search = outline.as<OptimizeReport>();
  const std::size_t screenings = search != nullptr ? search->settings.starts / 2 * 32 : 0;
  while (!numbers.rest().empty()) {
    ReplayCheckpoint::Entry entry{std::uint32_t(numbers.next())};
    JobResult& result = entry.result;
    const std::vector<double> answer = numbers.take(numbers.next());
    if (!numbers.rest().empty() && numbers.rest()[0] < 0) {
      for (const double byte : numbers.take(-numbers.next())) result.unsolvable += char(int(byte));
    }
    if (answer.empty()) {
      if (result.unsolvable.empty()) return;  // up to format 4, this could be a lost job
    } else if (search == nullptr) {
      result.trial = old_trial(NumberReader(answer), result.unsolvable);
    } else if (state.entries.size() < screenings) {
      result.screened = answer;
    } else if (const std::size_t keys = search->settings.free.size();
               answer.size() == keys + 2 && keys + search->settings.limits.size() > 1) {
      result.explored = {{answer.begin(), answer.end() - 2}, answer[keys], answer[keys + 1]};
    } else {
      return;  // the last stage, or one that cannot be told from it, is done again
    }
    state.entries.push_back(std::move(entry));
  }
}

}  // namespace

void read_old_state(std::span<const double> numbers, const AnyReport& outline, Checkpoint& state) {
  std::visit([&](auto& kind) { read_old(NumberReader(numbers), outline, kind); }, state);
}

}  // namespace filapol
