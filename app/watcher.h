#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "app/console.h"
#include "insitu/plugin.h"
#include "io/arguments/request.h"
#include "io/commands/base/front.h"

namespace filapol {

/// Shows results to the pipeline of --catalyst, if there is one. A pipeline that fails is reported
/// and dropped, and the run goes on. Collective.
class Watcher {
 public:
  /// Within the result folder, for the shipped pipelines.
  static constexpr const char* folder_name = "catalyst";

  /// Throws InputError if the script or the plug-in is missing.
  Watcher(const CommonOptions& options, const Console& console, const Communicator& processes);

  [[nodiscard]] bool active() const { return plugin_ && !failed_; }
  void write_into(std::filesystem::path folder) { folder_ = std::move(folder); }

  void show(const Parameters& p, const Profiles& profiles, const Scene& scene);

  /// Ends the pipeline. Returns whether it has run without failure.
  [[nodiscard]] bool finish();

 private:
  void attempt(const std::function<void()>& job);

  const CommonOptions& options_;
  const Console& console_;
  const Communicator& processes_;
  std::optional<Plugin> plugin_;
  std::unique_ptr<Observer> observer_;
  std::filesystem::path folder_;
  std::vector<std::pair<double, double>> ranges_;
  bool failed_ = false;
};

}  // namespace filapol
