// A study can be cancelled and resumed through its monitor alone.
#include "solver/runtime/cancellation.h"
#include "studies/evolve.h"
#include "studies/journal.h"
#include "studies/sweep.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

/// Saves the state and cancels, at the first pause after `ready` has been set.
struct Interrupter : Monitor {
  std::vector<double> resume(std::string_view /*meshes*/) override { return saved; }
  void pause(const State& state) override {
    if (!std::exchange(ready, false) || !saved.empty()) return;
    saved = state();
    throw Cancelled();
  }

  bool ready = false;
  std::vector<double> saved;
};

TEST(Monitors, ASweepGoesOnWithThePointsThatAreLeft) {
  const std::vector<double> speeds{0.1, 0.2, 0.3, 0.4, 0.5, 0.6};
  const SweepRequest request{.base = Specification(small_box()),
                             .design = Design({{{"v_F"}, speeds}}),
                             .workers = {.cores = 1}};
  Interrupter monitor;
  std::vector<double> seen;
  const auto take = [&](std::size_t /*first*/, std::span<const SweepPoint> points) {
    for (const SweepPoint& point : points) seen.push_back(point.outcome.parameters->v_F);
    monitor.ready = true;
  };
  EXPECT_THROW(sweep(request, Communicator::self(), take, monitor), Cancelled);
  EXPECT_LT(seen.size(), speeds.size());
  sweep(request, Communicator::self(), take, monitor);
  EXPECT_EQ(seen, speeds);
}

TEST(Monitors, AnEvolutionResumesAStateThatKnewFewerObservables) {
  const EvolveRequest request{small_box(), {}, {0.5, 1}, 1e-2};
  Interrupter monitor;
  std::vector<double> seen;
  const auto take = [&](std::size_t /*number*/, const Result& frame, const Result& /*steady*/) {
    seen.push_back(frame.observables.at(Observable::polarization).value);
    monitor.ready = true;
  };
  EXPECT_THROW(evolve(request, Communicator::self(), take, monitor), Cancelled);
  // The third number counts the peaks, one for each observable, which follow it.
  monitor.saved.erase(monitor.saved.begin() + 2 + std::ptrdiff_t(monitor.saved[2]--));
  evolve(request, Communicator::self(), take, monitor);

  const std::vector<double> resumed = std::exchange(seen, {});
  Monitor idle;
  evolve(request, Communicator::self(), take, idle);
  EXPECT_EQ(resumed, seen);
}

TEST(Monitors, AJournalReplaysWhatWasAskedBeforeAndNothingElse) {
  Interrupter monitor;
  monitor.ready = true;
  std::vector<Journal::Numbers> questions{{0}, {NAN}, {0.2}, {0.4}, {0.6}, {0.8}};
  const TradeOff problem{Specification(small_box()), {{{"D_M", 1}, {0.1, 10}}}};
  int jobs = 0;
  const auto answers = [&](Monitor& with) {
    const auto glance = [&](std::size_t n) {
      ++jobs;
      return OptimumJob{OptimumJob::Stage::glance, problem, questions[n]};
    };
    jobs = 0;
    Crew crew({.cores = 1}, Communicator::self(), with);
    std::vector<std::pair<Journal::Numbers, std::string>> found;
    for (const auto& [numbers, unsolvable] :
         Journal(crew, with).answer(questions, 1, glance, [](std::size_t) {}))
      found.emplace_back(numbers, unsolvable);
    return found;
  };
  Monitor idle;
  const auto unbroken = answers(idle);
  ASSERT_EQ(unbroken[0].first.size(), 1);
  EXPECT_TRUE(unbroken[1].first.empty());
  EXPECT_THAT(unbroken[1].second, testing::HasSubstr("D_M"));
  EXPECT_THROW(answers(monitor), Cancelled);
  EXPECT_EQ(answers(monitor), unbroken);
  EXPECT_EQ(jobs, 1 + 2);  // the first, as a check, and those that are left
  questions[2] = questions[5];
  EXPECT_EQ(answers(monitor)[2], unbroken[5]);
  EXPECT_EQ(jobs, 1 + 4);

  // As an earlier release has stored a lost job, and as one with other meshes would have answered.
  const std::vector<double> saved = monitor.saved;
  monitor.saved.resize(5);
  EXPECT_EQ(answers(monitor)[1], unbroken[1]);
  EXPECT_EQ(jobs, 1 + 5);
  (monitor.saved = saved)[2] *= 1.01;
  EXPECT_EQ(answers(monitor)[0], unbroken[0]);
  EXPECT_EQ(jobs, 1 + 6);
}

}  // namespace
}  // namespace filapol::test
