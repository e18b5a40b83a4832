#pragma once

#include <filesystem>
#include <string>
#include <vector>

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

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Where the files of the new result, result.h5 among them, are written. It has no subfolders.
  [[nodiscard]] std::filesystem::path staging() const;

  /// Where an unfinished run keeps its state, and its results so far. Committing removes both.
  [[nodiscard]] std::filesystem::path checkpoint() const;
  [[nodiscard]] std::filesystem::path spool() const;

  /// Replaces the earlier result. A file in the way that is not part of it gets a new name.
  /// Returns a line that tells of each.
  std::vector<std::string> commit();

 private:
  void lock();
  void require_vacant() const;
  std::vector<std::string> move_into_place();

  std::filesystem::path path_;
  bool made_ = false;
  Descriptor lock_;
};

/// The names of the files that belong to the result in a folder. If its list of them has been lost,
/// as by a copy of all that is not hidden, they are guessed.
std::vector<std::string> files_of_result(const std::filesystem::path& folder);

/// What to say when writing or committing has failed.
std::string not_saved(const std::filesystem::path& folder, const std::exception& error);

}  // namespace filapol
