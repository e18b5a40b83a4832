#include "app/program_front_end.h"

#include <fmt/format.h>

#include "insitu/plugin.h"
#include "io/report/present.h"
#include "io/store/stored_result.h"
#include "io/store/summary.h"
#include "solver/runtime/launch.h"
#include "studies/checkpoint.h"
#include "text/strings.h"

namespace filapol {

void print_report(const Console& console, bool json, const AnyReport& report,
                  const std::string& stored_in) {
  let_launcher_catch_up();
  if (json)
    stream_json(report, [&](std::string_view text) { console.print(text); });
  else
    console.print(
        render_text(stored_in.empty() ? present(report) : present_stored(report, stored_in)));
  let_launcher_catch_up();
}

ProgramFrontEnd::ProgramFrontEnd(const Command& command, const CommandLine& line,
                                 const Session& session, const StandardOutput& output)
    : FrontEnd(command, line.repeatable, /*spools_without_folder=*/true),
      line_(line),
      session_(session),
      console_(output, Communicator::world().is_root(), line.quiet),
      watcher_(line.catalyst, console_, processes) {
  processes = Communicator::world();
  worker_command = {"/proc/self/exe", worker_flag};
  keeps_profiles = !line.no_files;
  is_watched = watcher_.active();
}

ExitStatus ProgramFrontEnd::carry_out(const Warnings& about_input) {
  std::optional<AnyReport> report = run(about_input);
  const std::string failure =
      processes.from_root(report ? save_and_print(*report) : print_finished());
  if (!failure.empty()) console_.error(failure);
  until_next_pause_.reset();
  for (const Scene& scene : last_scenes_) show(scene);
  // If the result has gone aside, a script must not go on to read the other run's.
  return watcher_.finish() && failure.empty() && !is_aside() ? done : failed;
}

bool ProgramFrontEnd::resume(Checkpoint& checkpoint, std::string_view meshes) {
  progress_.emplace(console_);
  until_next_pause_.emplace();
  return FrontEnd::resume(checkpoint, meshes);
}

void ProgramFrontEnd::pause(const SaveState& state) {
  const std::optional<bool> saved = offer_checkpoint(state, interrupt_requested());
  if (!saved) return;
  if (!*saved) throw Interrupted("interrupted.");
  throw Interrupted(fmt::format("interrupted. To go on, repeat the command with --resume -o {}",
                                shell_word(path().string())));
}

void ProgramFrontEnd::show(const Scene& scene) {
  watcher_.show(scene, path());
  is_watched = watcher_.active();
}

std::string ProgramFrontEnd::print_finished() {
  if (line_.catalyst)
    console_.warn(
        "the pipeline has nothing to watch. To run it, pass --force in place of --resume.");
  std::string failure;
  processes.run_on_root([&] {
    for (const Warning& warning : add_wanted_pictures()) console_.warn(warning.message);
    const AnyReport stored = open_result(path(), false);
    print_report(console_, line_.json, stored);
    failure = stored.failure();
  });
  return failure;
}

std::string ProgramFrontEnd::save_and_print(AnyReport& report) {
  const DeferInterrupts until_saved;
  progress_.reset();
  for (const std::string& option : session_.unused_options()) {
    warn({"petsc_option_unused",
          fmt::format("PETSc did not use the option {}. Is it misspelt?", printable(option))});
  }

  // If either of saving and printing fails, the other still gets the result.
  std::exception_ptr saving_failed;
  try {
    for (const Warning& warning : save(report)) console_.warn(warning.message);
    if (options().force && !path().empty())
      remove_pipeline_output(path() / Watcher::folder_name, claimed_at());
  } catch (const std::exception&) {
    saving_failed = std::current_exception();
  }
  processes.run_on_root([&] {
    // The text repeats the warnings, so a terminal that shows both streams needs no more.
    if (line_.json || !console_.shows_both_streams()) {
      for (const Warning& warning : std::span(report->warnings).subspan(warnings_announced()))
        announce(warning);
    }
    const std::string folder = printable(path().string());
    const bool is_saved = !folder.empty() && !saving_failed;
    if (is_saved && line_.json) console_.note("Saved in " + folder);
    print_report(console_, line_.json, report);
    if (saving_failed) std::rethrow_exception(saving_failed);
    if (is_saved && !line_.json) console_.print("\nSaved in " + folder + "\n");
  });
  return report.failure();
}

}  // namespace filapol
