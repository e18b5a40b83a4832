#pragma once

#include "solver/transient/evolution.h"
#include "studies/base/monitor.h"

namespace filapol {

struct EvolveRequest {
  Parameters parameters;
  Start start;
  std::vector<double> times;  ///< of the frames
  double tolerance = default_evolution_tolerance;
  ScanRequest scans;
};

struct Outlook {
  Result steady;
  Estimate half_time;
};

using TakeFrame =
    std::function<void(std::size_t number, const Result& frame, const Result& steady)>;

std::vector<double> even_times(double until, int frames);

/// Frames that show the process: evenly spaced, unless half of it would be over by the first.
std::vector<double> telling_times(const Parameters& p, const Start& start, int frames,
                                  Monitor& monitor);

/// Throws InputError for a request that cannot be evolved.
void require_possible(const EvolveRequest& request);

/// Hands over each frame as it is reached, but for those that came before a resumed state.
/// Collective.
Outlook evolve(const EvolveRequest& request, const Communicator& processes, const TakeFrame& take,
               Monitor& monitor);

}  // namespace filapol
