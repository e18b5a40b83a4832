#include "app/checkpoints.h"

#include <algorithm>

#include <fmt/format.h>

#include "app/run.h"
#include "io/base/text.h"
#include "io/store/checkpoint.h"

namespace filapol {

std::vector<double> Checkpoints::load() {
  std::vector<double> state;
  run_.processes().run_on_root([&] {
    if (!run_.folder()) return;
    const std::filesystem::path path = run_.folder()->checkpoint();
    if (!run_.options().resume) std::filesystem::remove(path);  // --force
    Checkpoint saved =
        std::filesystem::exists(path) ? read_checkpoint(path, request_) : Checkpoint{};
    spool_.emplace(run_.folder()->spool(), saved.spooled_bytes);
    state = std::move(saved.state);
  });
  if (!spool_) spool_.emplace();
  if (!run_.options().resume) return {};
  state = run_.processes().concatenate(state);
  run_.note(state.empty() ? "There is no checkpoint, so the run starts from the beginning."
                          : "Resuming from the checkpoint.");
  return state;
}

void Checkpoints::offer(const Monitor::State& state) {
  std::array votes{double(interrupt_requested()), double(stopwatch_.seconds() > next_due_)};
  run_.processes().sum(votes);
  const bool interrupted = votes[0] > 0;
  if (!interrupted && votes[1] == 0) return;

  const double start = stopwatch_.seconds();
  const bool saved = !run_.options().no_files && save(state);
  // A kill loses a tenth of the work, or a minute; saving takes a fiftieth of the time at most.
  const double now = stopwatch_.seconds();
  next_due_ = now + std::max(std::clamp(now / 10, 1.0, 60.0), 50 * (now - start));
  if (!interrupted) return;
  if (!saved || !run_.folder()) throw Interrupted("interrupted.");
  throw Interrupted(fmt::format("interrupted. To go on, repeat the command with --resume -o {}",
                                shell_word(run_.folder()->path().string())));
}

bool Checkpoints::save(const Monitor::State& state) const {
  std::vector<double> values = state();
  if (!run_.folder()) return true;
  const std::filesystem::path scratch = run_.folder()->staging() / "checkpoint";
  try {
    write_checkpoint(run_.folder()->checkpoint(), scratch, request_,
                     {std::move(values), spool_->sync()});
    return true;
  } catch (const std::exception& error) {
    // The run itself can go on, and there may be room again by its end.
    run_.warn({"checkpoint_not_saved",
               fmt::format("cannot save a checkpoint: {}. The run goes on.", error.what())});
    std::error_code ignored;
    std::filesystem::remove(scratch, ignored);
    return false;
  }
}

}  // namespace filapol
