#pragma once

#include "api/case.h"
#include "api/contents.h"
#include "api/host.h"
#include "io/arguments/request.h"
#include "io/store/hdf5.h"

namespace filapol {

/// A command that takes a case, as it would be typed.
struct Order {
  std::string command;
  v3::Case::State cell;
  std::vector<std::string> words;  ///< that follow the case and its --set
};

/// How much of its result a run computes. Each takes in those before it.
enum class Depth {
  observables,  ///< a summary without the comparison with D_B → ∞
  summary,      ///< as with --no-files
  profiles,
  figures
};

/// What a run has left.
struct RunOutcome {  // NOLINT(bugprone-exception-escape): as for Contents
  Contents contents;
  std::string not_saved;  ///< why the folder that it was asked for is missing
  Warnings of_folder;     ///< which do not travel with the result
};

/// One call of the library that may read or write results.
class Call {
 public:
  [[nodiscard]] const Turn& turn() const { return turn_; }

  /// Throws InputError as the program would.
  [[nodiscard]] Request parse(const Order& order) const;

  [[nodiscard]] RunOutcome run(Request request, const std::optional<Case>& problem,
                               const v3::Watch& watch, Depth depth = Depth::figures) const;

 private:
  Turn turn_;
  hdf5::KeepErrorPrinting hdf5_;
};

}  // namespace filapol
