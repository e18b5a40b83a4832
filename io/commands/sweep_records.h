#pragma once

#include "io/commands/base/front.h"
#include "io/store/run_identity.h"
#include "io/store/tidy_table.h"
#include "studies/sweep.h"

// The points of a sweep, of samples or of a front, as results describe them.

namespace filapol {

/// What is varied, what is held, and a digest of the values, by which --resume knows its sweep.
Json sweep_settings(const Specification& base, const Design& design);

/// An entry of the listing "points".
Json point_record(std::span<const Setting> varied, const SweepPoint& found);
/// With the labels of its row.
Json point_record(const Design& design, std::size_t point, const SweepPoint& found);

/// Adds what the points have in common: their drives, their warnings and their failures.
void summarise_points(Json& summary, const Listing& points);

/// Hands a point to the pipeline, if one runs. Workers return no profiles, and next to a pipeline
/// it costs nothing to solve a point again.
void show_point(Front& front, std::size_t point, std::span<const Setting> varied,
                const PointOutcome& outcome);

/// The arguments of --plot, as the key "plots" holds them.
Json read_plots(std::span<const std::string> arguments);

}  // namespace filapol
