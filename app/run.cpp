#include "app/run.h"

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/input/settings.h"
#include "io/report/present.h"
#include "io/store/checkpoint.h"
#include "io/store/remarks.h"
#include "io/store/result_file.h"
#include "model/errors.h"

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

void print_summary(const Console& console, bool json, const Json& summary, const Listing& listing) {
  if (json) {
    stream_json(summary, listing, [&](std::string_view text) { console.print(text); });
  } else {
    console.print(render_text(present(abridged(summary, listing))));
  }
}

Run::Run(const CommonOptions& options, const Session& session)
    : Front(options.command, options.command_line, Communicator::world()),
      options_(options),
      session_(session),
      console_(processes().is_root(), options.quiet),
      watcher_(options, console_, processes()) {}

Case Run::load_case() {
  const std::vector<Setting> changes = read_assignments(options_.assignments, quantities());
  Case problem = filapol::load_case(options_.case_name, quantities(), changes);
  for (const Warning& warning : problem.warnings) warn(warning);
  if (problem.fit_file && options_.command != "fit") {
    warn({"fit_ignored",
          "this case has the tables of a fit, which only `filapol fit` reads. These are the values "
          "that a fit would start from. The fitted ones are in its result, as best.toml."});
  }
  return problem;
}

void Run::warn(const Warning& warning) {
  if (std::ranges::count(warnings_, warning.message, &Warning::message) > 0) return;
  console_.warn(warning.message);
  warnings_.push_back(warning);
}

Json Run::resumed_settings() const {
  if (!options_.resume) return Json::object();
  const Json request = processes().is_root() ? stored_request(*options_.output) : Json();
  return Json::parse(
      processes().from_root(request.contains("settings") ? request["settings"].dump() : "{}"));
}

std::vector<double> Run::resume() {
  progress_.emplace(console_);
  return checkpoints_.emplace(*this, request_).load();
}

bool Run::begin(const std::string& case_name, const Json& summary,
                const std::vector<std::string>& goals) {
  request_ = request_of(summary);
  for (const std::string& goal : goals) request_["settings"].erase(goal);
  if (options_.no_files) return true;
  std::vector<double> earlier;
  processes().run_on_root([&] {
    if (!options_.output) {
      folder_.emplace("results", fmt::format("{}-{}", printable(case_name), options_.command));
    } else if (options_.resume || options_.force) {
      folder_.emplace(*options_.output, IfOccupied::take_over);
    } else {
      folder_.emplace(*options_.output, IfOccupied::refuse);
    }
    opened_at_ = std::filesystem::last_write_time(folder_->staging());
    if (const auto status = show_if_finished(summary)) earlier.push_back(*status);
  });
  watcher_.write_into(processes().from_root(folder_ ? folder_->path().string() : ""));
  earlier = processes().concatenate(earlier);
  if (!earlier.empty()) status_ = ExitStatus(earlier.front());
  return earlier.empty();
}

std::optional<ExitStatus> Run::show_if_finished(const Json& summary) const {
  namespace fs = std::filesystem;
  if (!options_.resume || fs::exists(folder_->checkpoint()) ||
      !fs::exists(folder_->path() / result_file_name)) {
    return std::nullopt;
  }
  const StoredResult stored(folder_->path());
  const std::string difference = first_difference(stored.summary(), request_of(summary));
  if (!difference.empty()) {
    throw InputError(
        fmt::format("{} holds the finished result of another run, {}. Pass --force in "
                    "place of --resume to replace it.",
                    printable(folder_->path().string()), difference));
  }
  console_.note("This run has finished already.");
  if (options_.catalyst)
    console_.warn(
        "the pipeline has nothing to watch. To run it, pass --force in place of --resume.");
  print_summary(console_, options_.json, stored.summary(), stored.listing());
  return verdict(stored.summary());
}

ExitStatus Run::verdict(const Json& summary) const {
  const Json::json_pointer failures("/failures/count");
  if (!summary.value("passed", true)) {
    console_.error("a check has failed. Do not rely on this build.");
  } else if (summary.value(failures, 0) > 0 && summary.at("command") == "optimize") {
    const Json& first = summary["failures"].at("first").at(0);
    console_.error(fmt::format("at point {}, {}", first.at("point").dump(),
                               first.at("reason").get<std::string>()));
  } else if (summary.value(failures, 0) > 0) {
    console_.error(fmt::format(
        "{} of the points failed or missed the tolerance; each is marked with its reason.",
        summary.value(failures, 0)));
  } else if (summary.contains("accuracy") && !summary["accuracy"]["met"]) {
    console_.error(
        fmt::format("the accuracy of {} was not reached. The result is the best so far, "
                    "and its errors say how good that is.",
                    summary["accuracy"]["tolerance"].get<double>()));
  } else {
    return done;
  }
  return failed;
}

void Run::finish(Json summary, double seconds, const Products& products) {
  const DeferInterrupts until_saved;
  progress_.reset();
  summary["timing"] = {{"compute_seconds", seconds}};
  for (const std::string& option : session_.unused_options()) {
    warn({"petsc_option_unused",
          fmt::format("PETSc did not use the option {}. Is it misspelt?", printable(option))});
  }
  const Warnings of_result = warnings_in(summary);
  summary["warnings"].clear();
  add_warnings(summary, warnings_);
  add_warnings(summary, of_result);

  std::vector<double> status;
  // If either of saving and printing fails, the other still gets the result.
  std::string not_saved;
  try {
    if (products.profiles != nullptr && products.profiles->first_row && !options_.no_files)
      collect_bulk(*products.profiles, folder_ ? folder_->staging() : "", processes());
    if (folder_) save(summary, products);
  } catch (const std::exception& error) {
    not_saved = error.what();
  }
  processes().run_on_root([&] {
    const Warnings all = warnings_in(summary);
    if (options_.json || !Console::shows_both_streams()) {  // or else the summary is about to
      for (const Warning& warning : std::span(all).subspan(warnings_.size()))
        console_.warn(warning.message);
    }
    print_summary(console_, options_.json, summary, products.listing);
    if (!not_saved.empty()) {
      throw std::runtime_error(fmt::format(
          "the result was not saved in {}: {}. Make room there, or choose another folder with -o.",
          printable(folder_->path().string()), not_saved));
    }
    if (folder_) {
      const std::string line = fmt::format("Saved in {}", printable(folder_->path().string()));
      options_.json ? console_.note(line) : console_.print("\n" + line + "\n");
    }
    status.push_back(verdict(summary));
  });
  status_ = ExitStatus(processes().concatenate(status).front());
  checkpoints_.reset();
}

void Run::save(Json& summary, const Products& products) {
  save_result(folder_->staging(), summary, products);
  for (const std::string& kept : folder_->commit()) {
    console_.warn(fmt::format("a file of yours was in the way, and is now {}",
                              printable((folder_->path() / kept).string())));
  }
  if (options_.force) remove_pipeline_output(folder_->path() / Watcher::folder_name, opened_at_);
}

}  // namespace filapol
