#pragma once

#include "io/store/summary.h"
#include "model/specification.h"

// How --resume tells whether a checkpoint or a result belongs to the run that is asked for.
//
// A command puts all that decides its result into the `settings` of its summary. What is too large
// for that, such as a table, is outlined there, and the rest of it goes into a `digest`.

namespace filapol {

/// The keys command, shape, parameters and settings of a summary.
Json request_of(const Json& summary);

/// The stand-ins that keep their values while other keys change.
Json held_keys(const Specification& base);

/// A short list as it is. A long one in words: its length, and its ends.
Json outline_of(std::span<const double> values);

/// The first way in which `stored` differs from `request`, as a clause such as "where seed is 1,
/// not 2". Empty if they are the same run.
std::string first_difference(const Json& stored, const Json& request);

}  // namespace filapol
