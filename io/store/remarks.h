#pragma once

#include "io/store/listing.h"
#include "io/store/summary.h"
#include "model/warnings.h"

// What a summary says beside its numbers: its warnings, and which drives are on.

namespace filapol {

/// Appends to the key "warnings" of a summary, a point or a frame, and makes it if need be.
void add_warnings(Json& record, const Warnings& warnings);
Warnings warnings_in(const Json& record);

/// A case file that starts with the warnings of a record, since it will travel without its report.
std::string case_with_warnings(std::string_view title, const Parameters& p, const Json& record);

/// For each code that points or frames carry, one warning that says how many do, and quotes one.
Warnings gather_warnings(const Listing& listing);

/// One sentence, for a case or for the points of a sweep.
std::string describe_drives(const Parameters& p);
std::string describe_drives(const Listing& points);

/// Why a result does not count as done: a check, a point or its tolerance has failed. Or nothing.
std::string failure_in(const Json& summary);

// Results and checkpoints may have been stored without these keys. They then get what their numbers
// still tell.

Listing with_remarks(Listing listing, const Json& summary);
void add_missing_remarks(Json& summary, const Listing& listing);

}  // namespace filapol
