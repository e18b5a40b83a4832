#pragma once

#include "app/console.h"
#include "app/interrupt.h"
#include "app/watcher.h"
#include "solver/runtime/session.h"

namespace filapol {

enum ExitStatus { done = 0, failed = 1, bad_input = 2 };

/// Makes the program a worker for another run of it.
inline constexpr const char* worker_flag = "--internal-worker";

/// As text or as JSON.
void print_summary(const Console& console, bool json, const Json& summary, const Listing& listing);

/// The program's side of a command: the terminal, interrupts and Catalyst.
class Run : public Front {
 public:
  Run(const CommonOptions& options, const Session& session, const StandardOutput& output,
      QuantityReader& quantities);

  /// With the changes of --set.
  [[nodiscard]] Case load_case();
  /// Ends the pipeline. The status is `failed` if that has, or the summary owns up to a failure.
  [[nodiscard]] ExitStatus end() { return watcher_.finish() ? status_ : failed; }

  void note(std::string_view line) override { console_.note(line); }
  void progress(double fraction, std::optional<double> left, std::string_view detail) override {
    progress_.value().update(fraction, left, detail);
  }
  /// From here on, an interrupt waits for the next pause, which saves the state and throws.
  std::vector<double> resume(std::string_view meshes) override;
  void pause(const State& state) override;

  /// Claims the result folder. If --resume finds this very run finished, this prints its result.
  bool begin(const std::string& case_name, const Json& summary,
             const std::vector<std::string>& goals) override;
  [[nodiscard]] bool keeps_profiles() const override { return !options_.folder.no_files; }
  /// Adds the run's warnings to the summary, saves it and prints it.
  void finish(Json summary, double seconds, const Products& products) override;

  [[nodiscard]] WorkerPlan workers(std::optional<int> cores) const override {
    return {cores, {"/proc/self/exe", worker_flag}};
  }

  [[nodiscard]] bool is_watched() const override { return watcher_.active(); }
  void show(const Parameters& p, const Profiles& profiles, const Scene& scene) override {
    watcher_.show(p, profiles, scene);
  }

 private:
  void announce(const Warning& warning) override { console_.warn(warning.message); }
  /// Runs on the root a job that prints a summary, and takes the status from that.
  void conclude(const std::function<Json()>& print);

  const CommonOptions& options_;
  const Session& session_;
  Console console_;
  Watcher watcher_;
  std::optional<DeferInterrupts> until_next_pause_;
  std::optional<Progress> progress_;
  ExitStatus status_ = done;
};

}  // namespace filapol
