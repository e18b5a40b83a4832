#include "app/run.h"

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/input/settings.h"
#include "io/report/present.h"
#include "io/store/remarks.h"
#include "io/store/result_file.h"

namespace filapol {

void print_summary(const Console& console, bool json, const Json& summary, const Listing& listing) {
  let_launcher_catch_up();
  if (json) {
    stream_json(summary, listing, [&](std::string_view text) { console.print(text); });
  } else {
    console.print(render_text(present(abridged(summary, listing))));
  }
  let_launcher_catch_up();
}

Run::Run(const CommonOptions& options, const Session& session, const StandardOutput& output,
         QuantityReader& quantities)
    : Front(options.command, options.command_line, options.folder, Communicator::world(),
            quantities),
      options_(options),
      session_(session),
      console_(output, processes().is_root(), options.quiet),
      watcher_(options, console_, processes()) {}

Case Run::load_case() {
  const std::vector<Setting> changes = read_assignments(options_.assignments, quantities());
  Case problem = filapol::load_case(options_.case_name, quantities(), changes, files());
  warn_about(problem);
  return problem;
}

std::vector<double> Run::resume(std::string_view meshes) {
  progress_.emplace(console_);
  until_next_pause_.emplace();
  return folder().load_checkpoint(meshes);
}

void Run::pause(const State& state) {
  const std::optional<bool> saved = folder().offer_checkpoint(state, interrupt_requested());
  if (!saved) return;
  if (!*saved) throw Interrupted("interrupted.");
  throw Interrupted(fmt::format("interrupted. To go on, repeat the command with --resume -o {}",
                                shell_word(folder().path().string())));
}

bool Run::begin(const std::string& case_name, const Json& summary,
                const std::vector<std::string>& goals) {
  const bool is_to_do = folder().claim(case_name + "-" + options_.command, summary, goals);
  watcher_.write_into(processes().from_root(folder().path().string()));
  if (is_to_do) return true;
  if (options_.catalyst)
    console_.warn(
        "the pipeline has nothing to watch. To run it, pass --force in place of --resume.");
  conclude([&] {
    const StoredResult stored(folder().path());
    print_summary(console_, options_.json, stored.summary(), stored.listing());
    return stored.summary();
  });
  return false;
}

void Run::finish(Json summary, double seconds, const Products& products) {
  const DeferInterrupts until_saved;
  progress_.reset();
  for (const std::string& option : session_.unused_options()) {
    warn({"petsc_option_unused",
          fmt::format("PETSc did not use the option {}. Is it misspelt?", printable(option))});
  }
  const std::size_t said = close_summary(summary, seconds);

  // If either of saving and printing fails, the other still gets the result.
  std::exception_ptr saving_failed;
  try {
    for (const std::string& line : folder().save(summary, products)) console_.warn(line);
    if (folder().is_aside())
      status_ = failed;  // or a script would go on to read the other's result
    if (options_.folder.force && !folder().path().empty())
      remove_pipeline_output(folder().path() / Watcher::folder_name, folder().claimed_at());
  } catch (const std::exception&) {
    saving_failed = std::current_exception();
  }
  conclude([&] {
    const Warnings all = warnings_in(summary);
    // The text summary repeats the warnings, so a terminal that shows both streams needs no more.
    if (options_.json || !console_.shows_both_streams()) {
      for (const Warning& warning : std::span(all).subspan(said)) announce(warning);
    }
    const std::string path = printable(folder().path().string());
    const bool is_saved = !path.empty() && !saving_failed;
    if (is_saved && options_.json) console_.note("Saved in " + path);
    print_summary(console_, options_.json, summary, products.listing);
    if (saving_failed) std::rethrow_exception(saving_failed);
    if (is_saved && !options_.json) console_.print("\nSaved in " + path + "\n");
    return summary;
  });
  until_next_pause_.reset();
}

void Run::conclude(const std::function<Json()>& print) {
  std::string failure;
  processes().run_on_root([&] { failure = failure_in(print()); });
  if (processes().from_root(failure).empty()) return;
  console_.error(failure);
  status_ = failed;
}

}  // namespace filapol
