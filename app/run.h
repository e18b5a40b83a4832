#pragma once

#include "app/checkpoints.h"
#include "app/console.h"
#include "app/watcher.h"
#include "io/input/case_file.h"
#include "io/store/result_folder.h"
#include "solver/runtime/session.h"

namespace filapol {

enum ExitStatus { done = 0, failed = 1, bad_input = 2 };

/// Makes the program a worker for another run of it.
inline constexpr const char* worker_flag = "--internal-worker";

/// As text or as JSON.
void print_summary(const Console& console, bool json, const Json& summary, const Listing& listing);

/// The program's side of a command: the terminal, the result folder, checkpoints and Catalyst.
class Run : public Front {
 public:
  Run(const CommonOptions& options, const Session& session);

  [[nodiscard]] const CommonOptions& options() const { return options_; }
  /// On the root alone.
  [[nodiscard]] const std::optional<ResultFolder>& folder() const { return folder_; }
  /// With the changes of --set.
  [[nodiscard]] Case load_case();
  /// Ends the pipeline. The status is `failed` if that has, or the summary owns up to a failure.
  [[nodiscard]] ExitStatus end() { return watcher_.finish() ? status_ : failed; }

  void note(std::string_view line) override { console_.note(line); }
  /// Says it now, and keeps it for the result.
  void warn(const Warning& warning) override;
  void progress(double fraction, std::optional<double> left, std::string_view detail) override {
    progress_.value().update(fraction, left, detail);
  }
  std::vector<double> resume() override;
  void pause(const State& state) override { checkpoints_.value().offer(state); }
  Spool& spool() override { return checkpoints_.value().spool(); }

  [[nodiscard]] Json resumed_settings() const override;
  /// Claims the result folder. If --resume finds this very run finished, this prints its result.
  bool begin(const std::string& case_name, const Json& summary,
             const std::vector<std::string>& goals) override;
  [[nodiscard]] bool keeps_profiles() const override { return !options_.no_files; }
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
  [[nodiscard]] std::optional<ExitStatus> show_if_finished(const Json& summary) const;
  [[nodiscard]] ExitStatus verdict(const Json& summary) const;
  void save(Json& summary, const Products& products);

  const CommonOptions& options_;
  const Session& session_;
  Console console_;
  Watcher watcher_;
  Warnings warnings_;
  std::optional<ResultFolder> folder_;
  std::filesystem::file_time_type opened_at_;  ///< by the clock of the folder's file system
  Json request_;                               ///< what a checkpoint must agree with
  std::optional<Checkpoints> checkpoints_;
  std::optional<Progress> progress_;
  ExitStatus status_ = done;
};

}  // namespace filapol
