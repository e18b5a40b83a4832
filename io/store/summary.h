#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "studies/any_report.h"

// A report as the text of one JSON object, which docs/results.md describes.

namespace filapol {

/// The newest format of the summary and of result.h5.
inline constexpr int format_version = 4;

/// A result takes the oldest format that can hold it, so that older readers keep working.
inline int format_for(const Report& report, std::string_view command) {
  if (report.cell.is_whole_rod() || command == BranchReport::command) return 4;
  if (const auto& network = report.cell.network) {
    const auto needs_format_4 = [](const auto& state) {
      return !state.second.capacity.empty() || !state.second.start.empty();
    };
    return network->counts_molecules() || std::ranges::any_of(network->text.states, needs_format_4)
               ? 4
               : 3;
  }
  return report.cell.shape == Shape::dish ? 1 : 2;
}

/// "points", "frames" or "matches": the last key, whose list may be too long for memory. Or
/// nothing.
std::string_view listing_key(const AnyReport& report);

/// Without that list.
std::string summary_text(const AnyReport& report);

using TextSink = std::function<void(std::string_view)>;

/// Hands the whole text to `write` piece by piece, and to `write_lines` the entries of the list
/// again, as a line each.
void stream_json(const AnyReport& report, const TextSink& write, const TextSink& write_lines = {});

}  // namespace filapol
