#pragma once

#include "app/command_line.h"
#include "app/console.h"
#include "app/interrupt.h"
#include "app/watcher.h"
#include "frontend/front_end.h"
#include "solver/runtime/session.h"

namespace filapol {

enum ExitStatus { done = 0, failed = 1, bad_input = 2 };

/// Makes the program a worker for another run of it.
inline constexpr const char* worker_flag = "--internal-worker";

/// As text or as JSON. If the report was opened, `stored_in` names its result.
void print_report(const Console& console, bool json, const AnyReport& report,
                  const std::string& stored_in = {});

/// The program's side of a command: the terminal, interrupts and Catalyst.
class ProgramFrontEnd : public FrontEnd {
 public:
  ProgramFrontEnd(const Command& command, const CommandLine& line, const Session& session,
                  const StandardOutput& output);

  /// Computes the result, saves it and prints it. The status is `failed` if the report tells of a
  /// failure, or the pipeline has failed.
  [[nodiscard]] ExitStatus carry_out(const Warnings& about_input);

  void note(std::string_view line) override { console_.note(line); }
  void progress(double fraction, std::optional<double> left, std::string_view detail) override {
    progress_.value().update(fraction, left, detail);
  }
  /// From here on, an interrupt waits for the next pause, which saves the state and throws.
  bool resume(Checkpoint& checkpoint, std::string_view meshes) override;
  void pause(const SaveState& state) override;
  void show(const Scene& scene) override;
  void show_when_saved(const Scene& scene) override { last_scenes_.push_back(scene); }

 private:
  void announce(const Warning& warning) override { console_.warn(warning.message); }
  /// These two return the report's failure, on the root.
  std::string save_and_print(AnyReport& report);
  std::string print_finished();

  const CommandLine& line_;
  const Session& session_;
  Console console_;
  Watcher watcher_;
  std::vector<Scene> last_scenes_;
  std::optional<DeferInterrupts> until_next_pause_;
  std::optional<Progress> progress_;
};

}  // namespace filapol
