#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/runtime/communicator.h"
#include "solver/steady/level.h"
#include "solver/transient/start.h"

namespace filapol {

class Track;

inline constexpr double default_evolution_tolerance = 1e-4;
/// An error in the period shifts each cycle further than the last, which makes accuracy dear.
inline constexpr double default_oscillation_tolerance = 1e-3;

/// What an evolution needs in order to go on after a pause.
struct EvolutionState {
  double step_tolerance{};
  std::size_t meshes{};
  std::vector<double> peaks;   ///< the largest size that each observable has had
  std::vector<double> tracks;  ///< what `Track::save` gives for each track in turn
  FILAPOL_FIELDS(step_tolerance, meshes, peaks, tracks)
};

/// The densities over time, with errors. Everything here is collective.
///
/// A ladder of meshes evolves side by side, shared out among the processes, and each frame is
/// extrapolated from them. One more track repeats a mesh more accurately in time, and so measures
/// that error. For that to work, either all tracks take time steps or none does.
///
/// When a frame misses the tolerance, a finer mesh or shorter steps catch up from the start. No
/// result depends on the number of processes, or on where a run was paused.
class Evolution {
 public:
  /// `first_time` is that of the first frame after the start, and `foreseen` its `forecast`. Throws
  /// InputError for a bad request.
  Evolution(const Cell& cell, Start start, Settling foreseen, double tolerance, double first_time,
            const Communicator& processes, ScanRequest scans = {});
  ~Evolution();

  /// Works toward the frame at a time, for at most about so many seconds, and returns it once it is
  /// reached. Its profiles are all on the same mesh. Times must increase from frame to frame.
  std::optional<Result> advance(double time, double seconds);

  /// The same for the time at which the spot has changed or recovered halfway, which may lie beyond
  /// the last frame. It is NaN if the spot ends as it began, or never settles. No frame may follow.
  std::optional<Estimate> find_half_time(double seconds);

  /// In words that tell one family of meshes from another. A saved state fits only its own.
  [[nodiscard]] std::string describe_meshes() const;
  [[nodiscard]] EvolutionState save() const;
  void restore(const EvolutionState& saved);

 private:
  /// An error, split into the parts from the meshes and from the time steps.
  struct Error {
    double in_space, in_time;
  };

  void start_again(std::size_t meshes);
  void add_track(std::size_t mesh, double tolerance);
  void add_mesh() { add_track(tracks_.size() - 1, step_tolerance_); }
  /// Whether this process is the one that computes a track.
  [[nodiscard]] bool is_mine(std::size_t track) const;
  /// Steps each track while it is not `done`. Returns whether all are.
  bool run(const std::function<bool(const Track&)>& done, double until, double seconds);
  /// Extrapolates one value from each track. The error of the steps is relative to `size`.
  [[nodiscard]] std::pair<double, Error> extrapolate(std::span<const double> values,
                                                     double size) const;
  /// Adds the profiles and the scans. Returns the largest error of a scan, over what is allowed.
  Error add_densities(Result& frame, double time, std::span<const Level> ladder);
  /// Turns a scan of the mean round the axis into one through both sides of a half bleach. Returns
  /// the part of its errors that comes from the steps in time.
  std::vector<double> add_sides(Field& scan, double time);
  /// Whether the finest mesh has failed to improve these values, and shorter steps might.
  [[nodiscard]] bool steps_may_hide_in(std::span<const double> values) const;
  /// Adds a mesh or shortens the steps if errors exceed 1, their allowance. Returns whether it has.
  bool refine(Error excess);

  Cell cell_;
  Start start_;
  double tolerance_;
  double first_time_;
  Communicator processes_;
  ScanRequest scans_;
  Settling forecast_;
  MeshFamily family_;
  Mesh frame_mesh_;
  double step_tolerance_;
  bool takes_steps_ = false;
  /// The first track repeats a mesh with shorter steps. The others are the ladder.
  std::vector<std::unique_ptr<Track>> tracks_;
  std::vector<double> peaks_;  ///< the largest size that each observable has had
};

/// A quick estimate of the half time from one coarse mesh, for choosing frames. If the spot ends as
/// it began, this is when half of the protein that must move has moved, or NaN if none must.
double rough_half_time(const Cell& cell, const Start& start, const Settling& forecast);

/// The first of some increasing times that is above 0, which the meshes must resolve, or else 1.
double first_time_after_start(std::span<const double> times);

/// The frames at the given times, all at once.
std::vector<Result> evolve_through(const Cell& cell, const Start& start,
                                   std::span<const double> times, double tolerance,
                                   const Communicator& processes);

}  // namespace filapol
