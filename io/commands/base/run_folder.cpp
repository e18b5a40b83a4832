#include "io/commands/base/run_folder.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/store/checkpoint.h"
#include "io/store/result_file.h"
#include "io/store/run_identity.h"
#include "model/errors.h"
#include "model/specification.h"

namespace filapol {
namespace {

/// Begins result.h5 with a bulk that is shared out, which passes through the root a little at a
/// time. Collective, but only the root needs the folder, and only it throws if writing fails.
void collect_bulk(const Profiles& profiles, const std::filesystem::path& folder,
                  const Communicator& processes) {
  const std::size_t columns = profiles.s.size();
  const std::size_t held = profiles.bulk.density.size();
  const std::vector<double> starts = processes.concatenate(std::array{double(*profiles.first_row)});
  const auto [rank, ranks] = processes.part();
  const std::size_t own =
      rank + 1 < ranks ? columns * (std::size_t(starts[rank + 1]) - *profiles.first_row) : held;
  std::vector<double> both(2 * own);  // each row of densities, then its errors
  for (std::size_t at = 0; at < own; at += columns) {
    std::copy_n(&profiles.bulk.density[at], columns, &both[2 * at]);
    std::copy_n(&profiles.bulk.error[at], columns, &both[2 * at + columns]);
  }
  std::optional<BulkWriter> writer;
  processes.stream_to_root(both, 2 * columns, [&](std::span<const double> rows) {
    if (!writer) writer.emplace(folder, profiles.size());
    for (; !rows.empty(); rows = rows.subspan(2 * columns))
      writer->append(rows.first(columns), rows.subspan(columns, columns));
  });
  if (writer) writer->close();
}

}  // namespace

Json RunFolder::resumed_settings() const {
  if (!options_.resume) return Json::object();
  const Json request = processes_.is_root() ? stored_request(*options_.output) : Json();
  return Json::parse(
      processes_.from_root(request.contains("settings") ? request["settings"].dump() : "{}"));
}

bool RunFolder::claim(const std::string& stem, const Json& summary,
                      const std::vector<std::string>& goals) {
  if (options_.no_files) return true;
  request_ = request_of(summary);
  for (const std::string& goal : goals) request_["settings"].erase(goal);
  std::array finished{0.0};
  processes_.run_on_root([&] {
    if (!options_.output) {
      folder_.emplace("results", printable(stem));
    } else if (options_.resume || options_.force) {
      folder_.emplace(*options_.output, IfOccupied::take_over);
    } else {
      folder_.emplace(*options_.output, IfOccupied::refuse);
    }
    claimed_at_ = std::filesystem::last_write_time(folder_->staging());
    finished[0] = double(has_finished(summary));
  });
  processes_.sum(finished);
  return finished[0] == 0;
}

bool RunFolder::has_finished(const Json& summary) const {
  if (!options_.resume || exists(folder_->checkpoint()) || !exists(path() / result_file_name))
    return false;
  Json stored = StoredResult(path()).summary();
  Json request = request_of(summary);
  if (stored.contains("target") && request.contains("parameters")) {  // which has moved that key
    const std::string adjusted = stored["target"].at("adjusted").at("name");
    for (Json* record : {&stored, &request})
      (*record)["parameters"].erase(std::string(key_named(adjusted).parameter));
  }
  const std::string difference = first_difference(stored, request);
  if (!difference.empty()) {
    throw InputError(
        fmt::format("{} holds the finished result of another run, {}. Pass --force in "
                    "place of --resume to replace it.",
                    printable(path().string()), difference));
  }
  monitor_.note("This run has finished already.");
  return true;
}

std::vector<double> RunFolder::load_checkpoint(std::string_view meshes) {
  stopwatch_ = {};
  if (!meshes.empty()) request_["meshes"] = meshes;
  std::vector<double> state;
  processes_.run_on_root([&] {
    if (!folder_) return;
    const std::filesystem::path file = folder_->checkpoint();
    if (!options_.resume) std::filesystem::remove(file);  // --force
    Checkpoint saved = exists(file) ? read_checkpoint(file, request_) : Checkpoint{};
    spool_.emplace(folder_->spool()).take_over(path() / saved.spool, saved.spooled_bytes);
    state = std::move(saved.state);
  });
  if (!spool_) spool_.emplace();
  if (!options_.resume) return {};
  state = processes_.concatenate(state);
  monitor_.note(state.empty() ? "There is no checkpoint, so the run starts from the beginning."
                              : "Resuming from the checkpoint.");
  return state;
}

std::optional<bool> RunFolder::offer_checkpoint(const Monitor::State& state, bool insists) {
  std::array votes{double(insists), double(stopwatch_.seconds() > next_due_)};
  processes_.sum(votes);
  if (votes[0] == 0 && votes[1] == 0) return std::nullopt;

  const double start = stopwatch_.seconds();
  const bool saved = !options_.no_files && save_checkpoint(state);
  // A kill loses a tenth of the work, or a minute; saving takes a fiftieth of the time at most.
  const double now = stopwatch_.seconds();
  next_due_ = now + std::max(std::clamp(now / 10, 1.0, 60.0), 50 * (now - start));
  return votes[0] > 0 ? std::optional(saved) : std::nullopt;
}

bool RunFolder::keep_checkpoint(const Monitor::State& state) {
  const bool saved = offer_checkpoint(state, true).value();
  if (saved) folder_->keep_checkpoint();
  return saved;
}

bool RunFolder::save_checkpoint(const Monitor::State& state) {
  std::vector<double> values = state();
  if (!folder_) return false;
  try {
    const Checkpoint checkpoint{std::move(values), folder_->spool().filename(), spool_->sync()};
    folder_->replace_checkpoint(
        [&](const std::filesystem::path& file) { write_checkpoint(file, request_, checkpoint); });
    return true;
  } catch (const std::exception& error) {
    // The run itself can go on, and there may be room again by its end.
    monitor_.warn({"checkpoint_not_saved",
                   fmt::format("cannot save a checkpoint: {}. The run goes on.", error.what())});
    return false;
  }
}

std::vector<std::string> RunFolder::save(Json& summary, const Products& products) {
  if (options_.no_files) return {};
  try {
    if (products.profiles != nullptr && products.profiles->first_row)
      collect_bulk(*products.profiles, folder_ ? folder_->staging() : "", processes_);
    if (!folder_) return {};
    save_result(folder_->staging(), summary, products);
    return folder_->commit();
  } catch (const std::exception& error) {
    throw std::runtime_error(not_saved(path(), error));
  }
}

}  // namespace filapol
