#pragma once

#include <filesystem>
#include <string>

namespace filapol {

/// The temporary files of one run. Their names are unique, since other runs may share the folder:
///
///     .filapol-run-HOST-PID-N/     for as long as the run lasts
///     .filapol-spool-HOST-PID-N    for as long as the run or its checkpoint does
///
/// A killed run leaves both behind. A later run on the same host sees that its process is gone. On
/// another host, it takes the files as abandoned once they have lain untouched for a week.
class Workspace {
 public:
  /// Also removes the folders of runs that have ended.
  explicit Workspace(std::filesystem::path folder);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  /// Removes the run's folder, but leaves the spool.
  ~Workspace();

  [[nodiscard]] std::filesystem::path path() const;
  [[nodiscard]] std::filesystem::path spool() const;

  /// Whether the folder holds the workspace of another run, which may still be alive.
  [[nodiscard]] bool has_other_runs() const;

  /// Call this only when no checkpoint needs those spools. Failures are ignored.
  void remove_spools_of_ended_runs() const noexcept;

 private:
  std::filesystem::path folder_;
  std::string id_;
};

}  // namespace filapol
