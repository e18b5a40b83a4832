// A fit or a search of an earlier format takes up its results, and does not merely start again.
#include "io/store/old_checkpoints.h"

#include "io/input/fit_file.h"
#include "io/store/checkpoint.h"
#include "support/files.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

/// Reads the log of a fixture where the study would resume, but lets the study compute its own.
struct Recorder : Context {
  explicit Recorder(const std::string& name)
      : fixture(source_path("tests/fixtures/format-5/" + name + "/checkpoint.h5")) {}

  void begin(const AnyReport& outline) override {
    stored =
        std::get<ReplayCheckpoint>(read_checkpoint(fixture, outline, "", ReplayCheckpoint{}).state);
  }
  void pause(const SaveState& state) override { own = std::get<ReplayCheckpoint>(state()); }

  std::filesystem::path fixture;
  ReplayCheckpoint stored, own;
};

TEST(OldCheckpoints, AFitKeepsItsTrials) {
  QuantityReader quantities;
  Warnings warnings;
  const Case cell = load_case(source_path("tests/fixtures/format-2/fit.toml"), quantities);
  Recorder context("unfinished-fit");
  study(FitRequest{.input = load_fit(cell, quantities, warnings), .starts = 40}, context);
  ASSERT_EQ(context.stored.entries.size(), 4);
  for (std::size_t n = 0; const auto& [job, result] : context.stored.entries) {
    const auto& [own_job, own] = context.own.entries.at(n++);
    EXPECT_EQ(job, own_job);
    EXPECT_NEAR(result.trial.value().deviance, own.trial.value().deviance, 1e-2);
    EXPECT_THAT(result.trial->x, testing::Pointwise(testing::DoubleNear(1e-2), own.trial->x));
    EXPECT_THAT(result.trial->predictions.back(),
                RelativelyNear(own.trial->predictions.back(), 1e-2));
  }
}

TEST(OldCheckpoints, ASearchKeepsAllButItsLastStage) {
  Recorder context("unfinished-search");
  study(OptimizeRequest{.cell = shipped_case("small_box").specification,
                        .maximize = Observable::polarization,
                        .limits = {{Observable::power, Aim::low, {0.01, 0.03, 0.1, 0.3}}},
                        .free = {{{"v_F", 0.5}, {0, 1}}, {{"D_M", 0.5}, {0.01, 1}}},
                        .starts = 2},
        context);
  constexpr std::size_t screened = 32;
  ASSERT_EQ(context.stored.entries.size(), screened + 14);
  const auto& [job, result] = context.stored.entries[screened];
  EXPECT_EQ(job, context.own.entries.at(screened).job);
  EXPECT_THAT(result.explored.value().cost,
              RelativelyNear(context.own.entries[screened].result.explored.value().cost, 1e-3));
  EXPECT_THAT(context.stored.entries[0].result.screened.value(),
              testing::Pointwise(testing::DoubleNear(1e-6),
                                 context.own.entries[0].result.screened.value()));
}

TEST(OldCheckpoints, AJobWithNeitherResultNorReasonWasLostAndEndsTheLog) {
  const std::vector<double> numbers{7, 0, -2, 'n', 'o', 8, 0, 9, 0, -1, 'x'};
  Checkpoint state = ReplayCheckpoint{};
  read_old_state(numbers, FitReport{}, state);
  const auto& entries = std::get<ReplayCheckpoint>(state).entries;
  ASSERT_EQ(entries.size(), 1);
  EXPECT_EQ(entries[0].result.unsolvable, "no");
  EXPECT_THROW(read_old_state(std::vector<double>{7, 12, 1}, FitReport{}, state),
               std::runtime_error);
}

}  // namespace
}  // namespace filapol::test
