#pragma once

#include "app/console.h"
#include "io/listing.h"

namespace filapol {

/// Warns if, without exclusion, the tip of any result is fuller than a microtubule can be.
void warn_of_crowding(const Json& summary, const Listing& listing, const Console& console);

}  // namespace filapol
