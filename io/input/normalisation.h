#pragma once

#include "io/input/measurement.h"

// The double normalisation of a bleach curve (Phair, Gorski & Misteli, 2004). With the background
// taken from both, a region is divided by the whole cell, and each by its mean before the bleach.

namespace filapol {

/// How many readings precede a bleach, or 0 if they show none. A bleach is a fall between two
/// frames that stands far out of the noise, and below all frames before it.
std::size_t frames_before_bleach(std::span<const Reading> readings);

/// Whether the curve falls on after what seems the first frame after the bleach.
bool is_caught_in_bleach(std::span<const Reading> readings, std::size_t before);

/// The background must have been subtracted. Each cell gets a factor of its own.
void normalise(std::span<Reading> readings, std::size_t before, const TableBody& table);

}  // namespace filapol
