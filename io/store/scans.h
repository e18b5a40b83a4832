#pragma once

#include "io/store/hdf5.h"
#include "io/store/listing.h"

// Scans, as results hold them.

namespace filapol {

/// Gives the settings of a run the key "scans", if it asks for any.
void add_scan_settings(Json& settings, const ScanRequest& request);

/// Gives a summary, a point or a frame the key "scans", if there are any.
void add_scans(Json& record, const Scans& scans);

/// A row for each position: of every point or frame, or else of the summary itself.
void stream_scans_csv(const Json& summary, const Listing& listing,
                      const std::function<void(std::string_view)>& write);

/// The group "scans", for what that key holds.
void write_scans(const hdf5::Group& file, const Json& scans);

}  // namespace filapol
