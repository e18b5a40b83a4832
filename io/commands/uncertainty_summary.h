#pragma once

#include "io/store/spool.h"
#include "studies/uncertainty.h"

// From the points of the samples to their statistics, as results describe them.

namespace filapol {

/// Appends its record, with its scans attached.
void spool_sample(Spool& spool, const Samples& samples, std::size_t point, const SweepPoint& found);

/// Adds the keys "sampling", "uncertainty" and "bands", and the warnings about them.
void summarise_samples(Json& summary, const Samples& samples, const Spool& spool);

std::string bands_csv(const Json& bands);

}  // namespace filapol
