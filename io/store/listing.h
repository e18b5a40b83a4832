#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/store/summary.h"

namespace filapol {

/// The part of a summary that may be too long for memory: a sweep's points, or an evolution's
/// frames. A summary that has none goes with an empty key.
struct Listing {
  using Visit = std::function<void(const Json&)>;

  std::string key;
  std::function<void(const Visit&)> for_each = [](const Visit&) {};
};

/// Hands the text of the summary, with its listing as the last key, to `write` piece by piece.
void stream_json(const Json& summary, const Listing& listing,
                 const std::function<void(std::string_view)>& write);

/// The summary with as much of its listing as people will read, evenly picked, and with the keys
/// "listed" for how long the whole is, and "numbers" for the places of those picked, from 1.
Json abridged(Json summary, const Listing& listing);

}  // namespace filapol
