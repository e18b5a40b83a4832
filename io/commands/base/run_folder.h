#pragma once

#include "io/report/report.h"
#include "io/store/result_folder.h"
#include "io/store/spool.h"
#include "model/stopwatch.h"
#include "solver/runtime/communicator.h"
#include "studies/base/monitor.h"

namespace filapol {

struct FolderOptions {
  std::optional<std::string> output;  ///< or else a new folder in results/
  bool no_files = false;
  bool force = false;
  bool resume = false;
};

/// Where a run keeps its checkpoints, and in the end its result. The root alone touches the disk.
/// Collective.
class RunFolder {
 public:
  RunFolder(FolderOptions options, const Communicator& processes, Monitor& monitor)
      : options_(std::move(options)), processes_(processes), monitor_(monitor) {}

  [[nodiscard]] const FolderOptions& options() const { return options_; }
  /// Those of the run that this one goes on with, or an empty object.
  [[nodiscard]] Json resumed_settings() const;
  /// Returns false if the run is to be resumed, and has finished already. `stem` names a new
  /// folder.
  [[nodiscard]] bool claim(const std::string& stem, const Json& summary,
                           const std::vector<std::string>& goals);

  /// Empty without files, and on all but the root.
  [[nodiscard]] std::filesystem::path path() const { return folder_ ? folder_->path() : ""; }
  /// Whether saving has found that another run had taken the folder.
  [[nodiscard]] bool is_aside() const { return folder_ && folder_->is_aside(); }
  /// By the clock of the folder's file system.
  [[nodiscard]] std::filesystem::file_time_type claimed_at() const { return claimed_at_; }

  /// Call once. Returns what was saved, if this run resumes and there is a checkpoint.
  /// `meshes` are those of `Monitor::resume`.
  [[nodiscard]] std::vector<double> load_checkpoint(std::string_view meshes);
  /// For the results so far, which a checkpoint includes.
  [[nodiscard]] Spool& spool() { return spool_.value(); }
  /// Call often. Now and then, or if any process `insists`, this saves the state, which only the
  /// root's call of `state` need return. In the second case it says whether the root has succeeded.
  std::optional<bool> offer_checkpoint(const Monitor::State& state, bool insists = false);
  /// Saves the state, to stay beside the result. Says whether the root has succeeded.
  bool keep_checkpoint(const Monitor::State& state);

  /// Returns a line about each file that was in the way. Only the root throws if writing fails.
  std::vector<std::string> save(Json& summary, const Products& products);

 private:
  [[nodiscard]] bool has_finished(const Json& summary) const;
  [[nodiscard]] bool save_checkpoint(const Monitor::State& state);

  FolderOptions options_;
  Communicator processes_;
  Monitor& monitor_;
  std::optional<ResultFolder> folder_;
  std::filesystem::file_time_type claimed_at_;
  Json request_;  ///< what a checkpoint must agree with
  std::optional<Spool> spool_;
  Stopwatch stopwatch_;
  double next_due_ = 1;
};

}  // namespace filapol
