#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "app/console.h"
#include "app/options.h"
#include "app/watcher.h"
#include "io/input/case_file.h"
#include "io/report/save.h"
#include "io/store/result_folder.h"
#include "io/store/summary.h"
#include "model/stopwatch.h"
#include "montecarlo/simulation.h"
#include "solver/runtime/communicator.h"
#include "solver/runtime/session.h"

namespace filapol {

enum ExitStatus { done = 0, failed = 1, bad_input = 2 };

/// As text or as JSON.
void print_summary(const Console& console, bool json, const Json& summary, const Listing& listing);

/// What every computing command needs: its case, its processes, the terminal and a folder.
/// Functions that change something are collective.
class Run {
 public:
  Run(const CommonOptions& options, const Session& session);

  [[nodiscard]] const CommonOptions& options() const { return options_; }
  [[nodiscard]] const Communicator& processes() const { return processes_; }
  [[nodiscard]] const Console& console() const { return console_; }
  [[nodiscard]] QuantityReader& quantities() { return quantities_; }

  [[nodiscard]] Watcher& watcher() { return watcher_; }

  /// Says it now, and keeps it for the result.
  void warn(const Warning& warning);

  /// The case with the changes of --set.
  [[nodiscard]] Case load_case();

  /// The value of an option that may carry a unit.
  [[nodiscard]] std::optional<double> read(std::string_view option,
                                           const std::optional<std::string>& text,
                                           const Kind& kind);

  /// The cores that this process may use, or 1 if it is one of several.
  [[nodiscard]] int default_threads() const;

  /// The processes and threads for a Monte Carlo.
  [[nodiscard]] Team team(std::optional<int> threads) const;

  /// The settings of the run that --resume goes on with, or an empty object. A default that was
  /// chosen for that run stays as it was.
  [[nodiscard]] Json resumed_settings() const;

  /// Claims the result folder, unless there is to be none. Call it once the input has been
  /// checked, and before computing. If --resume finds this very run finished, this prints its
  /// result and returns its exit status.
  [[nodiscard]] std::optional<ExitStatus> open_folder(const std::string& case_name,
                                                      const Json& summary);

  /// The folder, on the root alone.
  [[nodiscard]] const std::optional<ResultFolder>& folder() const { return folder_; }

  [[nodiscard]] Json start_summary(std::string_view title, Json settings) const;
  [[nodiscard]] Json start_summary(std::string_view title, const Parameters& p,
                                   Json settings) const;

  /// Adds the run's warnings to the summary, prints it, and saves it with the products, which only
  /// the root need have. Returns `failed` if the summary owns up to a failure.
  [[nodiscard]] ExitStatus finish(Json summary, const Products& products);

 private:
  [[nodiscard]] std::optional<ExitStatus> show_if_finished(const Json& summary) const;
  [[nodiscard]] ExitStatus verdict(const Json& summary) const;

  void save(Json& summary, const Products& products);

  const CommonOptions& options_;
  const Session& session_;
  Communicator processes_;
  Console console_;
  Watcher watcher_;
  QuantityReader quantities_;
  Warnings warnings_;
  std::optional<ResultFolder> folder_;
  std::filesystem::file_time_type opened_at_;  ///< by the clock of the folder's file system
};

}  // namespace filapol
