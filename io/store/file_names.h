#pragma once

#include <string>
#include <string_view>

// Names within a result folder and its result.h5, which docs/results.md describes.

namespace filapol {

inline constexpr const char* result_file_name = "result.h5";
inline constexpr const char* checkpoint_file_name = "checkpoint.h5";
/// An evolution's copy of the result in memory that it has started from.
inline constexpr const char* initial_file_name = "initial.h5";
/// The attribute "format" of result.h5.
inline constexpr std::string_view result_format = "filapol result";

/// Beside the groups of the compartments, it has one for each state of a declared network.
inline constexpr const char* states_group = "states";

inline std::string state_group(const std::string& name) { return states_group + ("/" + name); }

inline std::string frame_group(std::size_t number) { return "/fields/" + std::to_string(number); }

}  // namespace filapol
