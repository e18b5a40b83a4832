#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>

#include "app/console.h"
#include "app/options.h"
#include "io/case_file.h"
#include "io/result_folder.h"
#include "io/summary.h"
#include "solver/communicator.h"

namespace filapol {

enum ExitStatus { done = 0, failed = 1, bad_input = 2 };

/// What every computing command needs: its case, its processes, the terminal and a folder.
/// Functions that change something are collective.
class Run {
 public:
  explicit Run(const CommonOptions& options);

  [[nodiscard]] const CommonOptions& options() const { return options_; }
  [[nodiscard]] const Communicator& processes() const { return processes_; }
  [[nodiscard]] const Console& console() const { return console_; }
  [[nodiscard]] QuantityReader& quantities() { return quantities_; }

  /// The case with the changes of --set.
  [[nodiscard]] Case load_case();

  /// Claims the result folder, unless there is to be none. Call it once the input has been
  /// checked, and before computing.
  void open_folder(const std::string& case_name);

  /// The folder, on the root alone.
  [[nodiscard]] const std::optional<ResultFolder>& folder() const { return folder_; }

  [[nodiscard]] Json start_summary(std::string_view title) const;

  /// Prints the summary, then has `save` write the files into the folder that it is given, on the
  /// root, and commits them.
  void finish(const Json& summary, const std::function<void(const std::filesystem::path&)>& save);

 private:
  const CommonOptions& options_;
  Communicator processes_;
  Console console_;
  QuantityReader quantities_;
  std::optional<ResultFolder> folder_;
};

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace filapol
