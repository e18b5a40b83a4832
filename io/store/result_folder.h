#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/store/workspace.h"
#include "system/descriptor.h"

namespace filapol {

/// What to do with a result or a checkpoint that a folder already holds.
enum class IfOccupied { refuse, take_over };

/// A folder that one run has to itself, and whose files appear whole or not at all.
///
/// Files are written to a hidden staging folder, and renaming that folder commits the result. Then
/// the old files are removed, result.h5 is replaced, and the other new files are moved in, so files
/// of two results are never seen together. If the run is killed meanwhile, the next run finishes
/// the move. A hidden list names the result's files, and no others are ever removed.
///
/// A lock keeps other runs out. On a file system whose locks do not work, each run still has its
/// own Workspace, and the first to store a checkpoint or a result takes the folder.
class ResultFolder {
 public:
  /// Makes and locks the folder. Throws InputError if it is occupied, in use or not writable.
  ResultFolder(std::filesystem::path path, IfOccupied policy);
  /// Takes the first of parent/stem-1, parent/stem-2 … that does not exist.
  ResultFolder(const std::filesystem::path& parent, const std::string& stem);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  /// Discards uncommitted files, and the folder too if this run made it and left it empty.
  ~ResultFolder();

  /// The folder. If another run has taken it, then after `commit` this is the subfolder kept-N.
  [[nodiscard]] const std::filesystem::path& path() const { return aside_ ? *aside_ : path_; }

  [[nodiscard]] bool is_aside() const { return aside_.has_value(); }

  /// Where the files of the new result, result.h5 among them, are written. It has no subfolders.
  [[nodiscard]] std::filesystem::path staging() const;

  /// Where an unfinished run keeps its state, and its results so far. Committing removes both.
  [[nodiscard]] std::filesystem::path checkpoint() const;
  [[nodiscard]] std::filesystem::path spool() const { return workspace_->spool(); }
  /// Calls `write` on a scratch file, which then replaces the checkpoint atomically. Throws if
  /// another run has taken the folder.
  void replace_checkpoint(const std::function<void(const std::filesystem::path&)>& write);

  /// Makes `commit` keep the checkpoint and the spool, so that missing points can be resumed.
  void keep_checkpoint() const;

  /// Replaces the earlier result, and renames any file of the user's that is in the way. If another
  /// run has taken the folder, the result goes to a subfolder. Returns a message about each case.
  std::vector<std::string> commit();

  /// Adds files to the result that is in the folder, or replaces those of its files that have their
  /// names. Returns a message about each file of the user's that was in the way.
  std::vector<std::string> add_files(const std::map<std::string, std::string>& files);

 private:
  [[nodiscard]] bool is_taken_by_another_run() const;
  void lock();
  void finish_earlier_commit();
  void require_vacant() const;
  std::string commit_aside(const std::filesystem::path& files);
  std::vector<std::string> move_into_place();

  std::filesystem::path path_;
  std::optional<std::filesystem::path> aside_;
  bool made_ = false;
  std::optional<FileLock> lock_;
  std::optional<Workspace> workspace_;
  Descriptor result_, checkpoint_;  ///< the files that this run last saw under those names
  bool wrote_checkpoint_ = false;
};

/// The names of the files that belong to the result in a folder. If the hidden list is missing, as
/// in a copy that skipped hidden files, they are guessed from their names.
std::vector<std::string> files_of_result(const std::filesystem::path& folder);

/// The message for a failure to write or commit a result.
std::string not_saved(const std::filesystem::path& folder, const std::exception& error);

}  // namespace filapol
