#include "app/run.h"

#include <fmt/format.h>
#include <sched.h>

#include "app/interrupt.h"
#include "io/checkpoint.h"
#include "io/present.h"
#include "io/result_file.h"
#include "io/settings.h"
#include "io/text.h"
#include "model/errors.h"

namespace filapol {

Run::Run(const CommonOptions& options)
    : options_(options),
      processes_(Communicator::world()),
      console_(processes_.is_root(), options.quiet) {}

Case Run::load_case() {
  const std::vector<Setting> changes = read_assignments(options_.assignments, quantities_);
  return filapol::load_case(options_.case_name, quantities_, changes);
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
    if (const auto status = show_if_finished(summary)) earlier.push_back(*status);
  });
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
  console_.print(options_.json ? to_text(stored.summary())
                               : render_text(present(stored.summary())));
  return verdict(stored.summary());
}

ExitStatus Run::verdict(const Json& summary) const {
  if (!summary.contains("accuracy") || summary["accuracy"]["met"]) return done;
  console_.error(
      fmt::format("the accuracy of {} was not reached. The result is the best so far, "
                  "and its errors say how good that is.",
                  summary["accuracy"]["tolerance"].get<double>()));
  return failed;
}

Json Run::start_summary(std::string_view title, const Parameters& p, Json settings) const {
  Json summary = filapol::start_summary(options_.command, title);
  summary["command_line"] = options_.command_line;
  summary["settings"] = std::move(settings);
  add_parameters(summary, p);
  return summary;
}

ExitStatus Run::finish(const Json& summary,
                       const std::function<void(const std::filesystem::path&)>& save) {
  const DeferInterrupts until_saved;
  processes_.run_on_root([&] {
    console_.print(options_.json ? to_text(summary) : render_text(present(summary)));
    if (!folder_) return;
    const std::string name = printable(folder_->path().string());
    try {
      save(folder_->staging());
      for (const std::string& kept : folder_->commit()) {
        console_.warn(fmt::format("a file of yours was in the way, and is now {}/{}", name, kept));
      }
    } catch (const std::exception& error) {
      throw std::runtime_error(
          fmt::format("the result was not saved in {}: {}. Make room there, "
                      "or choose another folder with -o.",
                      name, error.what()));
    }
    if (options_.json) {
      console_.note(fmt::format("Saved in {}", name));
    } else {
      console_.print(fmt::format("\nSaved in {}\n", name));
    }
  });
  return verdict(summary);
}

}  // namespace filapol
