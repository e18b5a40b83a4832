#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "model/warnings.h"

namespace filapol {

/// How a study, which neither prints nor writes files, keeps in touch with whoever asked for it.
/// All processes call it alike. As it stands, it ignores everything.
class Monitor {
 public:
  using State = std::function<std::vector<double>()>;

  virtual ~Monitor() = default;

  virtual void note(std::string_view /*line*/) {}
  /// Of something that has to travel with the result.
  virtual void warn(const Warning& /*warning*/) {}
  /// Without `seconds_left`, the pace so far tells.
  virtual void progress(double /*fraction*/, std::optional<double> /*seconds_left*/,
                        std::string_view /*detail*/) {}

  /// Called once, as a long study starts. Returns a state that it has saved before, or nothing.
  /// A study whose state holds densities describes their `meshes`, which must then be the same.
  virtual std::vector<double> resume(std::string_view /*meshes*/) { return {}; }
  /// Called a few times a second after that. It may save the state, and cancel by throwing.
  virtual void pause(const State& /*state*/) {}
  /// Called if jobs were lost. It saves the state at once, and keeps it beside any result. Returns
  /// a sentence that says how to try them again.
  virtual std::string keep_for_retry(const State& /*state*/) { return "Run it again."; }
};

}  // namespace filapol
