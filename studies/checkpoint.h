#pragma once

#include <cstdint>
#include <variant>

#include "montecarlo/simulation.h"
#include "solver/transient/evolution.h"
#include "studies/branch.h"
#include "studies/context.h"
#include "studies/jobs.h"

// How far an unfinished study has come. The points that it has handed over are kept beside this.

namespace filapol {

/// Of independent jobs, as in a sweep.
struct BatchCheckpoint {
  std::size_t done = 0;
  /// The jobs that were ever lost. One that has been redone stays here, since the points on disk
  /// still hold its failure.
  std::vector<std::size_t> lost;
  FILAPOL_FIELDS(done, lost)
};

/// Of jobs that depend on each other: see ReplayLog.
struct ReplayCheckpoint {
  struct Entry {
    std::uint32_t job{};  ///< a digest
    JobResult result;
    FILAPOL_FIELDS(job, inlined(result))
  };
  std::vector<Entry> entries;
  FILAPOL_FIELDS(entries)
};

struct EvolveCheckpoint {
  std::size_t frames_done = 0;
  EvolutionState evolution;
  FILAPOL_FIELDS(frames_done, inlined(evolution))
};

struct BranchCheckpoint {
  std::size_t done = 0;
  std::vector<BranchEvent> events;
  FILAPOL_FIELDS(done, events)
};

struct Checkpoint : std::variant<BatchCheckpoint, ReplayCheckpoint, EvolveCheckpoint,
                                 SimulationState, BranchCheckpoint> {
  using variant::variant;
};

/// What the study has saved before, if it resumes.
template <class Saved>
std::optional<Saved> resumed(Context& context, std::string_view meshes = {}) {
  Checkpoint checkpoint = Saved{};
  if (!context.resume(checkpoint, meshes)) return std::nullopt;
  return std::get<Saved>(std::move(checkpoint));
}

}  // namespace filapol
