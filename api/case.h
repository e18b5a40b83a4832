#pragma once

#include "api/filapol.h"
#include "io/input/case_file.h"
#include "io/input/value.h"

namespace filapol {

/// A case as the command line would name it: a file, and --set.
struct v3::Case::State {
  std::string argument;  ///< empty if it was made from tables in memory
  filapol::Case as_read;
  std::filesystem::path folder;  ///< in which it was read, if it names further files
  std::vector<Argument> changes;

  [[nodiscard]] const Network& network() const { return as_read.specification.network(); }
  /// A new key takes the place of an earlier one that it would clash with, as it would in a base.
  [[nodiscard]] State with(const std::vector<Argument>& more, QuantityReader& quantities) const;
  [[nodiscard]] filapol::Case load(QuantityReader& quantities) const;
  /// The changes as KEY=VALUE.
  [[nodiscard]] std::vector<std::string> assignments() const;
};

/// What a result calls its copy of a case that was made in memory.
inline constexpr const char* case_file_name = "case.toml";

std::vector<Argument> arguments_of(const v3::Options& options);
Value value_of(const v3::Value& value);

/// A path as an argument of the program, which must not look like an option.
inline std::string path_as_argument(const std::string& path) {
  return path.starts_with('-') ? "./" + path : path;
}

}  // namespace filapol
