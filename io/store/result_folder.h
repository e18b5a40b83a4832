#pragma once

#include <filesystem>
#include <functional>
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
/// Files are written to a hidden folder inside it, and renaming that folder commits the result.
/// Then the earlier files go, result.h5 is replaced, and the other new files come, so that two
/// results are never on view together. A run that is killed meanwhile is finished by the next. A
/// hidden list names the files of the result, and nothing else is ever removed.
///
/// A lock keeps other runs out. Where it fails to, each has its own Workspace, and the folder goes
/// to the first that puts a checkpoint or a result in it.
class ResultFolder {
 public:
  /// Makes and locks the folder. Throws InputError if it is occupied, in use or not writable.
  ResultFolder(std::filesystem::path path, IfOccupied policy);
  /// Takes the first of parent/stem-1, parent/stem-2 … that does not exist.
  ResultFolder(const std::filesystem::path& parent, const std::string& stem);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  /// Discards what was not committed, and the folder too if it was made for nothing.
  ~ResultFolder();

  /// After committing, where the result is.
  [[nodiscard]] const std::filesystem::path& path() const { return aside_ ? *aside_ : path_; }

  [[nodiscard]] bool is_aside() const { return aside_.has_value(); }

  /// Where the files of the new result, result.h5 among them, are written. It has no subfolders.
  [[nodiscard]] std::filesystem::path staging() const;

  /// Where an unfinished run keeps its state, and its results so far. Committing removes both.
  [[nodiscard]] std::filesystem::path checkpoint() const;
  [[nodiscard]] std::filesystem::path spool() const { return workspace_->spool(); }
  /// Lets `write` make a file, which then takes the checkpoint's place whole or not at all. Throws
  /// if the folder has gone to another run.
  void replace_checkpoint(const std::function<void(const std::filesystem::path&)>& write);

  /// Lets the checkpoint and the spool outlast the commit, for a result that lacks some points.
  void keep_checkpoint() const;

  /// Replaces the earlier result. A file in the way that is not part of it gets a new name.
  /// If the folder has gone to another run, the result becomes a subfolder. Returns a line that
  /// tells of each.
  std::vector<std::string> commit();

 private:
  [[nodiscard]] bool has_gone_to_another() const;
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
  Descriptor result_, checkpoint_;  ///< as this run has found or left them
  bool wrote_checkpoint_ = false;
};

/// The names of the files that belong to the result in a folder. If its list of them has been lost,
/// as by a copy of all that is not hidden, they are guessed.
std::vector<std::string> files_of_result(const std::filesystem::path& folder);

/// What to say when writing or committing has failed.
std::string not_saved(const std::filesystem::path& folder, const std::exception& error);

}  // namespace filapol
