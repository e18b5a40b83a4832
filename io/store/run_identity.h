#pragma once

#include "io/store/json.h"

// How --resume tells whether a checkpoint or a result belongs to the run that is asked for.
//
// A study puts all that decides its result into the `settings` of its report. What is too large for
// that, such as a table, is outlined there, and the rest of it goes into a `digest`.

namespace filapol {

/// The command, any declared network, the shape, the parameters and the settings.
Json identity_of(const AnyReport& report);

/// The first way in which two identities differ, as a clause such as "where seed is 1, not 2".
/// Empty if they are the same run.
std::string first_difference(const Json& stored, const Json& asked);

}  // namespace filapol
