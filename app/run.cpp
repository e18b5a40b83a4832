#include "app/run.h"

#include <fmt/format.h>

#include "app/interrupt.h"
#include "io/present.h"
#include "io/settings.h"
#include "io/text.h"

namespace filapol {

Run::Run(const CommonOptions& options)
    : options_(options),
      processes_(Communicator::world()),
      console_(processes_.is_root(), options.quiet) {}

Case Run::load_case() {
  const std::vector<Setting> changes = read_assignments(options_.assignments, quantities_);
  return filapol::load_case(options_.case_name, quantities_, changes);
}

void Run::open_folder(const std::string& case_name) {
  if (options_.no_files) return;
  processes_.run_on_root([&] {
    if (!options_.output) {
      folder_.emplace("results", fmt::format("{}-{}", printable(case_name), options_.command));
    } else if (options_.resume) {
      folder_.emplace(*options_.output, IfOccupied::resume);
    } else {
      folder_.emplace(*options_.output, options_.force ? IfOccupied::replace : IfOccupied::refuse);
    }
  });
}

Json Run::start_summary(std::string_view title) const {
  Json summary = filapol::start_summary(options_.command, title);
  summary["command_line"] = options_.command_line;
  return summary;
}

void Run::finish(const Json& summary,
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
}

}  // namespace filapol
