#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/store/summary.h"

namespace filapol {

/// The key under which an entry of "limits" has its value.
inline const char* side_of_limit(const Json& limit) {
  return limit.contains("at_most") ? "at_most" : "at_least";
}

/// The part of a summary that may be too long for memory: its points, frames or matches. A summary
/// that has none goes with an empty key.
struct Listing {
  using Visit = std::function<void(const Json&)>;

  std::string key;
  std::function<void(const Visit&)> for_each = [](const Visit&) {};
};

/// Whether a point or a frame has observables that answer what was asked of it.
inline bool is_solved(const Json& record) {
  const std::string status = record.value("status", "ok");
  return status == "ok" || status == "missed_tolerance";
}

/// What sets a record apart within its listing: its varied keys, its limits or its time.
Json place_of(const Json& record);

/// It reads from the records, which must outlive it.
Listing listing_of(std::string key, const std::vector<Json>& records);

/// Hands the text of the summary, with its listing as the last key, to `write` piece by piece.
void stream_json(const Json& summary, const Listing& listing,
                 const std::function<void(std::string_view)>& write);

/// The summary with as much of its listing as people will read, evenly picked, and with the keys
/// "listed" for how long the whole is, and "numbers" for the places of those picked, from 1.
Json abridged(Json summary, const Listing& listing);

}  // namespace filapol
