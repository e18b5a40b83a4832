#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "app/console.h"
#include "insitu/plugin.h"
#include "studies/context.h"

namespace filapol {

/// Shows results to the pipeline of --catalyst, if there is one. A pipeline that fails is reported
/// and dropped, and the run goes on. Collective.
class Watcher {
 public:
  /// Within the result folder, for the shipped pipelines.
  static constexpr const char* folder_name = "catalyst";

  /// Throws InputError if the script or the plug-in is missing.
  Watcher(std::optional<std::string> script, const Console& console, const Communicator& processes);

  [[nodiscard]] bool active() const { return plugin_ && !failed_; }

  /// `folder` is that of the result.
  void show(const Scene& scene, const std::filesystem::path& folder);

  /// Ends the pipeline. Returns whether it has run without failure.
  [[nodiscard]] bool finish();

 private:
  void attempt(const std::function<void()>& job);

  std::optional<std::string> script_;
  const Console& console_;
  const Communicator& processes_;
  std::optional<Plugin> plugin_;
  std::unique_ptr<Observer> observer_;

  std::vector<std::pair<double, double>> ranges_;
  bool failed_ = false;
};

}  // namespace filapol
