#include "app/run.h"

#include <fmt/format.h>
#include <sched.h>

#include "app/collect_bulk.h"
#include "app/interrupt.h"
#include "io/base/text.h"
#include "io/input/settings.h"
#include "io/report/present.h"
#include "io/store/checkpoint.h"
#include "io/store/remarks.h"
#include "io/store/result_file.h"
#include "model/errors.h"

namespace filapol {

void print_summary(const Console& console, bool json, const Json& summary, const Listing& listing) {
  if (json) {
    stream_json(summary, listing, [&](std::string_view text) { console.print(text); });
  } else {
    console.print(render_text(present(abridged(summary, listing))));
  }
}

Run::Run(const CommonOptions& options, const Session& session)
    : options_(options),
      session_(session),
      processes_(Communicator::world()),
      console_(processes_.is_root(), options.quiet),
      watcher_(options, console_, processes_) {}

Case Run::load_case() {
  const std::vector<Setting> changes = read_assignments(options_.assignments, quantities_);
  Case problem = filapol::load_case(options_.case_name, quantities_, changes);
  for (const Warning& warning : problem.warnings) warn(warning);
  return problem;
}

void Run::warn(const Warning& warning) {
  if (std::ranges::count(warnings_, warning.message, &Warning::message) > 0) return;
  console_.warn(warning.message);
  warnings_.push_back(warning);
}

std::optional<double> Run::read(std::string_view option, const std::optional<std::string>& text,
                                const Kind& kind) {
  try {
    return text ? std::optional(quantities_.read(*text, kind)) : std::nullopt;
  } catch (const InputError& error) {
    throw InputError(fmt::format(R"({} "{}" {})", option, excerpt(*text), error.what()));
  }
}

int Run::default_threads() const {
  cpu_set_t cores;
  if (processes_.part().count > 1 || sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  return CPU_COUNT(&cores);
}

Team Run::team(std::optional<int> threads) const {
  return {threads.value_or(default_threads()), processes_.part().rank, processes_.part().count,
          [this](std::span<const double> mine) { return processes_.concatenate(mine); }};
}

Json Run::resumed_settings() const {
  if (!options_.resume) return Json::object();
  const Json request = processes_.is_root() ? stored_request(*options_.output) : Json();
  return Json::parse(
      processes_.from_root(request.contains("settings") ? request["settings"].dump() : "{}"));
}

std::optional<ExitStatus> Run::open_folder(const std::string& case_name, const Json& summary) {
  if (options_.no_files) return std::nullopt;
  std::vector<double> earlier;
  processes_.run_on_root([&] {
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
  watcher_.write_into(processes_.from_root(folder_ ? folder_->path().string() : ""));
  earlier = processes_.concatenate(earlier);
  return earlier.empty() ? std::nullopt : std::optional(ExitStatus(earlier.front()));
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

Json Run::start_summary(std::string_view title, Json settings) const {
  Json summary = filapol::start_summary(options_.command, title);
  summary["command_line"] = options_.command_line;
  summary["settings"] = std::move(settings);
  return summary;
}

Json Run::start_summary(std::string_view title, const Parameters& p, Json settings) const {
  Json summary = start_summary(title, std::move(settings));
  add_parameters(summary, p);
  return summary;
}

ExitStatus Run::finish(Json summary, const Products& products) {
  const DeferInterrupts until_saved;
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
      collect_bulk(*products.profiles, folder_ ? folder_->staging() : "", processes_);
    if (folder_) save(summary, products);
  } catch (const std::exception& error) {
    not_saved = error.what();
  }
  processes_.run_on_root([&] {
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
  return ExitStatus(processes_.concatenate(status).front());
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
