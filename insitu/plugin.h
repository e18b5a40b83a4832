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
                                                bool keep_standard_output) const;

 private:
  std::filesystem::path folder_;
  std::filesystem::path script_;
  decltype(&filapol_make_observer) make_observer_;
};

}  // namespace filapol
