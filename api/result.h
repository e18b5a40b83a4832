#pragma once

#include <mutex>

#include "api/filapol.h"
#include "io/store/stored_result.h"

namespace filapol {

/// How much of its report a `solve` or an `exact` has computed so far. Each includes those before
/// it.
enum class Detail {
  observables,
  summary,  ///< with the comparison with D_B → ∞, as for --no-files
  profiles
};

struct v3::Result::State {
  /// The files that the program would write.
  struct Folder {
    FolderFiles files;
    std::vector<DrawnFigure> figures;
    Warnings warnings;  ///< about the figures that are missing
  };

  static Result make(AnyReport report, Detail detail = Detail::profiles);
  static Result make(LoadedResult loaded);

  /// The fullest report so far. If that lacks this detail, the cell is solved again.
  [[nodiscard]] std::shared_ptr<const AnyReport> report_with(Detail wanted);
  /// It is drawn when it is first needed.
  [[nodiscard]] std::shared_ptr<const Folder> folder();

  std::shared_ptr<const AnyReport> first;  ///< that the call has returned with
  bool is_first_partial = false;
  std::string not_saved;  ///< why the folder that the call was asked for is missing
  Warnings of_folder;     ///< which do not travel with the result

  std::mutex mutex;  ///< of all that follows, which changes only within a turn
  Detail detail{};
  std::shared_ptr<const AnyReport> fullest;
  std::shared_ptr<const Folder> drawn;
};

}  // namespace filapol
