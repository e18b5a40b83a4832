#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "insitu/observer.h"

namespace filapol {

/// A Catalyst script, and the plug-in that can run it.
class Plugin {
 public:
  /// `script` is a path, or the name of a shipped pipeline. Throws InputError if the script or the
  /// plug-in is missing.
  explicit Plugin(const std::string& script);

  /// Starts ParaView, which a process can do only once.
  [[nodiscard]] std::unique_ptr<Observer> start(const std::filesystem::path& output,
                                                const Snapshot& first) const;

 private:
  std::filesystem::path folder_;
  std::filesystem::path script_;
  decltype(&filapol_make_observer) make_observer_;
};

/// Removes what the shipped pipelines have written to a folder before the given time.
void remove_pipeline_output(const std::filesystem::path& output,
                            std::filesystem::file_time_type before);

}  // namespace filapol
