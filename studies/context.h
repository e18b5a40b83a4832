#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "solver/runtime/communicator.h"
#include "studies/report.h"

namespace filapol {

struct AnyReport;
struct Checkpoint;

/// Densities for an in-situ pipeline to show.
struct Scene {
  Cell cell;
  Profiles profiles;
  std::string caption;
  int step = 0;
  double time = step + 1;
  /// Whether the profiles are a smooth solution on a mesh that is too coarse for straight lines.
  bool needs_curves = false;
  /// Profiles that later scenes will approach, so that colours can keep their meaning.
  const Profiles* goal = nullptr;
  /// Whether a mirrored rod's other half is the mirror image of this one.
  bool symmetric = true;
};

/// Defaults that were chosen for a run, and that hold on when it is resumed.
struct ChosenDefaults {
  std::optional<double> tolerance, until;
  std::optional<std::uint32_t> digest;  ///< of the times that `until` has given
  FILAPOL_FIELDS(tolerance, until, digest)
};

/// All that a study has of the outside world, since it neither prints nor touches files. Every
/// process calls it alike. This base class computes alone, keeps points in memory, and ignores the
/// rest.
class Context {
 public:
  /// Collective, but only the root's checkpoint is used.
  using SaveState = std::function<Checkpoint()>;

  virtual ~Context() = default;

  Communicator processes = Communicator::self();
  std::vector<std::string> worker_command;  ///< that starts a worker, as `Workers` needs it
  bool keeps_profiles = true;               ///< and whatever else only the figures need
  bool is_watched = false;                  ///< by an in-situ pipeline

  [[nodiscard]] bool needs_profiles() const { return keeps_profiles || is_watched; }

  virtual void note(std::string_view /*line*/) {}
  /// For a warning that the user should hear of at once. It is stored with the result too.
  virtual void warn(const Warning& /*warning*/) {}
  /// Without `seconds_left`, the time left is estimated from the pace so far.
  virtual void progress(double /*fraction*/, std::optional<double> /*seconds_left*/,
                        std::string_view /*detail*/) {}

  /// Empty unless this run resumes another.
  virtual ChosenDefaults chosen_defaults() { return {}; }
  /// Called once the request has been checked, with a report that has its cell and its settings. It
  /// throws if the run cannot or need not take place.
  virtual void begin(const AnyReport& /*outline*/) {}

  /// Called once, as a long study starts. It replaces the checkpoint by a saved one, if there is
  /// one, and says so. A state that holds densities fits only a run with the same `meshes`.
  virtual bool resume(Checkpoint& /*checkpoint*/, std::string_view /*meshes*/) { return false; }
  /// Called a few times a second after that. It may save the state, and cancel by throwing.
  virtual void pause(const SaveState& /*state*/) {}
  /// Called if jobs were lost. It saves the state at once, to stay beside any result. Returns a
  /// sentence that says how to try them again.
  virtual std::string keep_for_retry(const SaveState& /*state*/) { return "Run it again."; }

  /// Keeps points from the number `first` on. One that a resumed run has redone replaces the old.
  virtual void keep(std::size_t first, std::vector<PointReport> points) {
    kept_.resize(std::max(kept_.size(), first + points.size()));
    std::ranges::move(points, kept_.begin() + std::ptrdiff_t(first));
  }
  /// Hands them all over, with those of the run that this one resumes. Only the root gets any.
  virtual PointList take_points() { return PointList(std::exchange(kept_, {})); }

  /// These two are called only if the run `is_watched`. The second waits until the result has been
  /// saved, so that a pipeline which crashes cannot cost it.
  virtual void show(const Scene& /*scene*/) {}
  virtual void show_when_saved(const Scene& /*scene*/) {}

  void show_result(const Result& result, std::string caption, int step = 0) {
    if (is_watched) show_when_saved({result.cell, result.profiles, std::move(caption), step});
  }

 private:
  std::vector<PointReport> kept_;
};

}  // namespace filapol
