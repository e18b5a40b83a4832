#pragma once

#include <functional>
#include <vector>

#include "io/store/spool.h"
#include "io/store/tidy_table.h"

// The frames of an evolution, as its results describe them.

namespace filapol {

/// Calls its argument with the time and the densities of each frame in turn.
using Film = std::function<void(const std::function<void(double, const Profiles&)>&)>;

/// Appends an entry of the listing "frames", with the densities if `keep_profiles`.
void spool_frame(Spool& spool, double time, const Result& frame, bool keep_profiles);

/// Of a spool that holds densities, and outlives the film.
Film film_of(const Spool& spool);

/// What the summary says of all frames: the last one's observables, and the accuracy.
Json summarise_frames(const Listing& frames, double tolerance);

/// Of evolution.csv.
std::vector<Column> frame_columns(const Json& frame);

}  // namespace filapol
