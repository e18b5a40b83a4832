// A study can be cancelled and resumed through its context alone.
#include "solver/runtime/cancellation.h"
#include "studies/any_report.h"
#include "studies/replay_log.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

/// Saves the state and cancels, at the first pause after it has been handed a point.
struct Interrupter : Context {
  bool resume(Checkpoint& checkpoint, std::string_view /*meshes*/) override {
    if (saved) checkpoint = *saved;
    return saved.has_value();
  }
  void keep(std::size_t first, std::vector<PointReport> points) override {
    ready = true;
    kept += points.size();
    Context::keep(first, std::move(points));
  }
  void pause(const SaveState& state) override {
    if (!ready || saved) return;
    saved = state();
    throw Cancelled();
  }

  bool ready = false;
  std::size_t kept = 0;
  std::optional<Checkpoint> saved;
};

std::vector<double> polarizations(const Report& report) {
  std::vector<double> values;
  for (const PointReport& point : report.points.to_vector())
    values.push_back(point.state.observables.at("polarization").value);
  return values;
}

TEST(Contexts, ASweepGoesOnWithThePointsThatAreLeft) {
  const std::vector<double> speeds{0.1, 0.2, 0.3, 0.4, 0.5, 0.6};
  const SweepRequest request{
      .cell = Specification(small_box()), .axes = {{{"v_F"}, speeds}}, .threads = 1};
  Interrupter context;
  EXPECT_THROW(study(request, context), Cancelled);
  EXPECT_LT(context.kept, speeds.size());
  std::vector<double> seen;
  for (const PointReport& point : study(request, context).points.to_vector())
    seen.push_back(point.parameters.at("v_F"));
  EXPECT_EQ(seen, speeds);
  EXPECT_EQ(context.kept, speeds.size());
}

TEST(Contexts, AnEvolutionResumesAStateThatKnewFewerObservables) {
  const EvolveRequest request{
      .cell = Specification(small_box()), .times = {0.5, 1}, .tolerance = 1e-2};
  Interrupter context;
  EXPECT_THROW(study(request, context), Cancelled);
  std::get<EvolveCheckpoint>(*context.saved).evolution.peaks.pop_back();
  const EvolveReport resumed = study(request, context);
  EXPECT_EQ(context.kept, 2);

  Context idle;
  EXPECT_EQ(polarizations(resumed), polarizations(study(request, idle)));
}

TEST(Contexts, AReplayLogRepeatsWhatWasAskedBeforeAndNothingElse) {
  Interrupter context;
  context.ready = true;
  const std::vector<Point> cells{{0}, {NAN}, {0.2}, {0.4}, {0.6}, {0.8}};
  std::vector<std::uint32_t> asked{0, 1, 2, 3, 4, 5};
  const TradeOff problem{Specification(small_box()), {{{"D_M", 1}, {0.1, 10}}}};
  int jobs = 0;
  const auto answers = [&](Context& with) {
    const auto screen = [&](std::size_t n) {
      ++jobs;
      return OptimumJob{OptimumJob::Stage::screen, problem, cells[asked[n]]};
    };
    jobs = 0;
    std::vector<std::pair<std::optional<std::vector<double>>, std::string>> found;
    for (const JobResult& result : ReplayLog(1, with).perform(asked, screen, [](std::size_t) {}))
      found.emplace_back(result.screened, result.unsolvable);
    return found;
  };
  Context idle;
  const auto unbroken = answers(idle);
  ASSERT_EQ(unbroken[0].first.value().size(), 1);
  EXPECT_FALSE(unbroken[1].first);
  EXPECT_THAT(unbroken[1].second, testing::HasSubstr("D_M"));
  EXPECT_THROW(answers(context), Cancelled);
  EXPECT_EQ(answers(context), unbroken);
  EXPECT_EQ(jobs, 1 + 2);  // the first, as a check, and those that are left
  asked[2] = asked[5];
  EXPECT_EQ(answers(context)[2], unbroken[5]);
  EXPECT_EQ(jobs, 1 + 4);

  // As a release with other meshes would have answered.
  std::get<ReplayCheckpoint>(*context.saved).entries[0].result.screened->at(0) *= 1.01;
  EXPECT_EQ(answers(context)[0], unbroken[0]);
  EXPECT_EQ(jobs, 1 + 6);
}

}  // namespace
}  // namespace filapol::test
