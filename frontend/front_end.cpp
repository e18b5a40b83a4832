#include "frontend/front_end.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/report/save.h"
#include "io/store/checkpoint.h"
#include "io/store/file_names.h"
#include "io/store/result_writer.h"
#include "io/store/stored_result.h"
#include "model/errors.h"
#include "studies/wire.h"
#include "text/strings.h"
#include "validation/validation.h"

namespace filapol {
namespace {

/// Begins result.h5 with a bulk that is shared out, which passes through the root a little at a
/// time. Collective, but only the root needs the folder, and only it throws if writing fails.
void collect_bulk(const Profiles& profiles, const Network& network,
                  const std::filesystem::path& folder, const Communicator& processes) {
  const std::size_t columns = profiles.s.size();
  const std::size_t held = profiles.bulk.density.size();
  const std::vector<double> starts = processes.concatenate(std::array{double(*profiles.first_row)});
  const auto [rank, ranks] = processes.part();
  const std::size_t own =
      rank + 1 < ranks ? columns * (std::size_t(starts[rank + 1]) - *profiles.first_row) : held;
  const auto arrays = BulkWriter::arrays_of(profiles, network);
  const std::size_t stride = arrays.size() * columns;
  std::vector<double> interleaved;  // the first row of each array, then the second, and so on
  interleaved.reserve(arrays.size() * own);
  for (std::size_t at = 0; at < own; at += columns) {
    for (const std::vector<double>* array : arrays)
      std::copy_n(&(*array)[at], columns, std::back_inserter(interleaved));
  }
  std::optional<BulkWriter> writer;
  processes.stream_to_root(interleaved, stride, [&](std::span<const double> rows) {
    if (!writer) writer.emplace(folder, profiles, network);
    for (; !rows.empty(); rows = rows.subspan(stride)) writer->append(rows.first(stride));
  });
  if (writer) writer->close();
}

/// Ends a study whose result is in its folder already.
struct AlreadyFinished {};

}  // namespace

InputFiles files_read_by_root(const Communicator& processes) {
  return InputFiles([processes](const InputFiles::Look& look) {
    std::string seen;
    processes.run_on_root([&] { seen = look(); });
    return processes.from_root(std::move(seen));
  });
}

std::optional<AnyReport> FrontEnd::run(const Warnings& about_input) {
  if (options().no_files && !options().figures.empty())
    throw InputError(
        "--figures writes into the result's folder. Name one with --output, and leave out any "
        "--no-files.");
  for (const Warning& warning : about_input) warn(warning);
  try {
    AnyReport report = std::visit(
        [&](const auto& request) { return AnyReport(study(request, *this)); }, command_.request);
    if (command_.title) report->title = *command_.title;
    report->command_line = command_line_;
    report->files.insert(command_.input_copies.begin(), command_.input_copies.end());
    return report;
  } catch (const AlreadyFinished&) {
    return std::nullopt;
  }
}

void FrontEnd::warn(const Warning& warning) {
  if (std::ranges::count(warnings_, warning.message, &Warning::message) > 0) return;
  announce(warning);
  warnings_.push_back(warning);
}

ChosenDefaults FrontEnd::chosen_defaults() {
  if (!options().resume) return {};
  const ChosenDefaults found =
      processes.is_root() ? chosen_defaults_in(*options().output) : ChosenDefaults{};
  return wire::unpack<ChosenDefaults>(processes.from_root(wire::pack(found)));
}

void FrontEnd::begin(const AnyReport& outline) {
  outline_ = outline;
  if (options().no_files) return;
  std::array finished{0.0};
  processes.run_on_root([&] {
    if (const auto& output = options().output)
      folder_.emplace(*output, options().resume || options().force ? IfOccupied::take_over
                                                                   : IfOccupied::refuse);
    else
      folder_.emplace("results", printable(command_.folder_stem()));
    claimed_at_ = std::filesystem::last_write_time(folder_->staging());
    finished[0] = double(has_finished());
  });
  processes.sum(finished);
  if (finished[0] > 0) throw AlreadyFinished();
}

bool FrontEnd::has_finished() {
  if (!options().resume || exists(folder_->checkpoint()) || !exists(path() / result_file_name))
    return false;
  const std::string difference = difference_from(open_result(path(), false), outline_);
  if (!difference.empty()) {
    throw InputError(
        fmt::format("{} holds the finished result of another run, {}. Pass --force in "
                    "place of --resume to replace it.",
                    printable(path().string()), difference));
  }
  note("This run has finished already.");
  return true;
}

bool FrontEnd::resume(Checkpoint& checkpoint, std::string_view meshes) {
  stopwatch_ = {};
  meshes_ = meshes;
  std::string saved_state;
  processes.run_on_root([&] {
    if (folder_ || spools_without_folder_)
      spool_ = std::make_shared<Spool>(folder_ ? folder_->spool() : "", outline_->cell);
    if (!folder_) return;
    const std::filesystem::path file = folder_->checkpoint();
    if (!options().resume) std::filesystem::remove(file);  // --force
    if (!exists(file)) return;
    const SavedRun saved = read_checkpoint(file, outline_, meshes, checkpoint);
    spool_->take_over(path() / saved.spool, saved.spooled_bytes);
    saved_state = wire::pack(saved.state);
  });
  if (!options().resume) return false;
  saved_state = processes.from_root(std::move(saved_state));
  note(saved_state.empty() ? "There is no checkpoint, so the run starts from the beginning."
                           : "Resuming from the checkpoint.");
  if (!saved_state.empty()) checkpoint = wire::unpack<Checkpoint>(saved_state);
  return !saved_state.empty();
}

void FrontEnd::keep(std::size_t first, std::vector<PointReport> points) {
  processes.run_on_root([&] {
    if (!spool_) return Context::keep(first, std::move(points));
    for (const PointReport& point : points) spool_->put(first++, point);
  });
}

PointList FrontEnd::take_points() {
  if (!spool_) return Context::take_points();
  return {spool_->size(), std::bind_front(&Spool::for_each, spool_)};
}

std::optional<bool> FrontEnd::offer_checkpoint(const SaveState& state, bool insists) {
  std::array votes{double(insists), double(stopwatch_.seconds() > next_due_)};
  processes.sum(votes);
  if (votes[0] == 0 && votes[1] == 0) return std::nullopt;

  const double start = stopwatch_.seconds();
  const bool saved = !options().no_files && save_checkpoint(state());
  // A kill loses a tenth of the work, or a minute; saving takes a fiftieth of the time at most.
  const double now = stopwatch_.seconds();
  next_due_ = now + std::max(std::clamp(now / 10, 1.0, 60.0), 50 * (now - start));
  return votes[0] > 0 ? std::optional(saved) : std::nullopt;
}

std::string FrontEnd::keep_for_retry(const SaveState& state) {
  if (!offer_checkpoint(state, true).value()) return "Run it again.";
  folder_->keep_checkpoint();
  return fmt::format("To redo only what was lost, repeat the command with --resume -o {}",
                     shell_word(path().string()));
}

bool FrontEnd::save_checkpoint(Checkpoint state) {
  if (!folder_) return false;
  try {
    const SavedRun saved{std::move(state), folder_->spool().filename(), spool_->sync()};
    folder_->replace_checkpoint([&](const std::filesystem::path& file) {
      write_checkpoint(file, outline_, meshes_, saved);
    });
    return true;
  } catch (const std::exception& error) {
    // The run itself can go on, and there may be room again by its end.
    warn({"checkpoint_not_saved",
          fmt::format("cannot save a checkpoint: {}. The run goes on.", error.what())});
    return false;
  }
}

Warnings FrontEnd::add_wanted_pictures() {
  if (!folder_ || options().figures.empty()) return {};
  try {
    return add_pictures(*folder_, options().figures);
  } catch (const std::exception& error) {
    return {{"figure_missing", fmt::format("--figures has drawn nothing: {}", error.what())}};
  }
}

Warnings FrontEnd::save(AnyReport& report) {
  report->warnings.insert(report->warnings.begin(), warnings_.begin(), warnings_.end());
  if (options().no_files) return {};
  try {
    if (report->profiles && report->profiles->first_row)
      collect_bulk(*report->profiles, report->network(), folder_ ? folder_->staging() : "",
                   processes);
    if (!folder_) return {};
    save_result(folder_->staging(), report);
    Warnings of_folder;
    for (const std::string& line : folder_->commit()) of_folder.push_back({"file_renamed", line});
    append(of_folder, add_wanted_pictures());
    return of_folder;
  } catch (const std::exception& error) {
    throw std::runtime_error(not_saved(path(), error));
  }
}

}  // namespace filapol
