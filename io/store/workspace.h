#pragma once

#include <filesystem>
#include <string>

namespace filapol {

/// The unfinished files of one run, under names that no other has, in a folder that others may be
/// using too:
///
///     .filapol-run-HOST-PID-N/     for as long as the run lasts
///     .filapol-spool-HOST-PID-N    for as long as the run or its checkpoint does
///
/// A run that is killed leaves both. On its own host that is seen at once. From another, it cannot
/// be told from one that is computing, until its files have lain untouched for a week.
class Workspace {
 public:
  /// Also removes the folders of runs that have ended.
  explicit Workspace(std::filesystem::path folder);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  /// Leaves the spool.
  ~Workspace();

  [[nodiscard]] std::filesystem::path path() const;
  [[nodiscard]] std::filesystem::path spool() const;

  /// Whether another run may be at work in the folder.
  [[nodiscard]] bool has_company() const;

  /// For when no checkpoint needs them. What cannot be removed stays.
  void remove_spools_of_ended_runs() const noexcept;

 private:
  std::filesystem::path folder_;
  std::string id_;
};

}  // namespace filapol
