#pragma once

#include "io/commands/base/options.h"
#include "io/commands/base/run_folder.h"
#include "io/input/case_file.h"
#include "solver/runtime/workers.h"
#include "solver/steady/level.h"
#include "studies/base/monitor.h"

namespace filapol {

/// What one snapshot shows.
struct Scene {
  int step{};
  double time{};
  std::string caption;
  /// Whether the profiles are a smooth solution on a mesh that is too coarse for straight lines.
  bool needs_curves = false;
  /// Profiles that later snapshots will approach, so that colours can keep their meaning.
  const Profiles* goal = nullptr;
  /// Whether a rod's other half is the mirror image of this one.
  bool symmetric = true;
};

/// What a command needs of whoever runs it, beyond what its study does: somewhere to keep its
/// result, and to show it. The virtual functions are collective.
class Front : public Monitor {
 public:
  Front(std::string command, std::string command_line, FolderOptions folder,
        const Communicator& processes, QuantityReader& quantities)
      : command_(std::move(command)),
        command_line_(std::move(command_line)),
        processes_(processes),
        quantities_(quantities),
        folder_(std::move(folder), processes, *this) {}

  /// Keeps it for the result, and announces it, unless it has come before.
  void warn(const Warning& warning) final;
  std::string keep_for_retry(const State& state) final;
  /// Of how a case was read, and of what this command will not read.
  void warn_about(const Case& problem);

  [[nodiscard]] const Communicator& processes() const { return processes_; }
  [[nodiscard]] QuantityReader& quantities() { return quantities_; }
  /// The folder that was named for the result, if any.
  [[nodiscard]] const std::optional<std::string>& output() const {
    return folder_.options().output;
  }
  /// The root reads them for all.
  [[nodiscard]] InputFiles files() const;
  /// The value of an option that may carry a unit.
  [[nodiscard]] std::optional<double> read(std::string_view option,
                                           const std::optional<std::string>& text,
                                           const Kind& kind);
  [[nodiscard]] ScanRequest read(const ScanOptions& options);
  [[nodiscard]] Json start_summary(std::string_view title, const std::optional<Parameters>& p,
                                   Json settings) const;

  /// Those of the run that this one goes on with, or an empty object. A default that was chosen for
  /// that run stays as it was.
  [[nodiscard]] Json resumed_settings() const { return folder_.resumed_settings(); }
  /// Comes once the input has been checked. Returns false if there is nothing left to compute.
  /// `goals` are those settings that a resumed run may change.
  [[nodiscard]] virtual bool begin(const std::string& case_name, const Json& summary,
                                   const std::vector<std::string>& goals) = 0;
  [[nodiscard]] virtual bool keeps_profiles() const = 0;
  /// Takes the result, and how long it took to compute. Only the root need have the products.
  virtual void finish(Json summary, double seconds, const Products& products) = 0;

  /// For the points or frames of a study that has called `resume`. Only the root's is used.
  [[nodiscard]] Spool& spool() { return folder_.spool(); }
  /// Its records, which an earlier release may have begun.
  [[nodiscard]] Listing listing(std::string key, const Json& summary);

  /// On so many cores, or by default on all.
  [[nodiscard]] virtual WorkerPlan workers(std::optional<int> cores) const = 0;

  [[nodiscard]] virtual bool is_watched() const = 0;
  /// For the files, or for a pipeline.
  [[nodiscard]] bool needs_profiles() const { return keeps_profiles() || is_watched(); }
  virtual void show(const Parameters& p, const Profiles& profiles, const Scene& scene) = 0;
  /// Each level of a ladder as it is, except that the result takes the place of the last. Without
  /// a ladder, the result alone.
  void show_levels(const Result& result, std::span<const Level> ladder);

 protected:
  virtual void announce(const Warning& warning) = 0;
  [[nodiscard]] RunFolder& folder() { return folder_; }
  /// Adds the time, and the warnings of the run ahead of the result's. Returns how many it has put
  /// there, which have all been announced.
  std::size_t close_summary(Json& summary, double seconds) const;

 private:
  std::string command_, command_line_;
  Communicator processes_;
  QuantityReader& quantities_;
  RunFolder folder_;
  Warnings warnings_;
};

}  // namespace filapol
