#pragma once

#include "frontend/command.h"
#include "io/store/result_folder.h"
#include "io/store/spool.h"
#include "model/stopwatch.h"
#include "studies/context.h"

namespace filapol {

/// The root reads them for all. Collective.
InputFiles files_read_by_root(const Communicator& processes);

/// Runs a command: the context of its study, as far as the program and the library have it in
/// common. It keeps the warnings, the checkpoints, the points and in the end the result, for which
/// the root alone touches the disk. All that it does is collective.
class FrontEnd : public Context {
 public:
  /// Without a folder, points go to a temporary file if `spools_without_folder`, and otherwise stay
  /// in memory.
  FrontEnd(const Command& command, std::string command_line, bool spools_without_folder)
      : command_(command),
        command_line_(std::move(command_line)),
        spools_without_folder_(spools_without_folder) {}

  /// Keeps it for the result, and announces it, unless it has come before.
  void warn(const Warning& warning) final;
  ChosenDefaults chosen_defaults() final;
  void begin(const AnyReport& outline) final;
  bool resume(Checkpoint& checkpoint, std::string_view meshes) override;
  std::string keep_for_retry(const SaveState& state) final;
  void keep(std::size_t first, std::vector<PointReport> points) final;
  PointList take_points() override;

 protected:
  virtual void announce(const Warning& /*warning*/) {}

  /// Nothing if the run is to be resumed, and its folder holds its result already.
  std::optional<AnyReport> run(const Warnings& about_input);

  /// Puts the warnings that have been announced ahead of the report's own, and saves it if there is
  /// a folder. Returns the warnings about the folder, such as that a file was in the way. Only the
  /// root throws if writing fails.
  Warnings save(AnyReport& report);
  /// The part of that which a run that has finished already may still lack.
  Warnings add_wanted_pictures();

  /// Call often. Now and then, or if any process `insists`, this saves the state. Returns
  /// nothing unless a process insists, and then whether the checkpoint was saved.
  std::optional<bool> offer_checkpoint(const SaveState& state, bool insists = false);

  [[nodiscard]] const FolderOptions& options() const { return command_.folder; }
  [[nodiscard]] std::size_t warnings_announced() const { return warnings_.size(); }
  /// Empty without files, and on all but the root.
  [[nodiscard]] std::filesystem::path path() const { return folder_ ? folder_->path() : ""; }
  /// Whether saving has found that another run had taken the folder.
  [[nodiscard]] bool is_aside() const { return folder_ && folder_->is_aside(); }
  /// By the clock of the folder's file system.
  [[nodiscard]] std::filesystem::file_time_type claimed_at() const { return claimed_at_; }

 private:
  [[nodiscard]] bool has_finished();
  [[nodiscard]] bool save_checkpoint(Checkpoint state);

  const Command& command_;
  std::string command_line_;
  bool spools_without_folder_;
  Warnings warnings_;
  AnyReport outline_;  ///< with `meshes_`, what a checkpoint must agree with
  std::string meshes_;
  std::optional<ResultFolder> folder_;
  std::filesystem::file_time_type claimed_at_;
  std::shared_ptr<Spool> spool_;
  Stopwatch stopwatch_;
  double next_due_ = 1;
};

}  // namespace filapol
