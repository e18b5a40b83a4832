#pragma once

#include <functional>
#include <optional>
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
  virtual std::vector<double> resume() { return {}; }
  /// Called a few times a second after that. It may save the state, and cancel by throwing.
  virtual void pause(const State& /*state*/) {}
};

}  // namespace filapol
