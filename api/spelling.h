#pragma once

#include "api/filapol.h"
#include "api/parser.h"
#include "io/input/case_file.h"

// Values from a program, written as a user would have typed them. So the one parser reads both.

namespace filapol {

/// What a result calls its copy of the result that it has started from.
inline constexpr const char* initial_file_name = "initial.h5";

struct Spelling {
  std::vector<std::string> assignments;  ///< for --set
  std::vector<std::string> words;        ///< all other options
  // What has no words, and is named in them as a file.
  std::optional<std::string> points;
  std::optional<v3::Result> initial;
};

/// Throws InputError for a name that is neither an option of the command nor a key.
Spelling spell(std::string_view command, const v3::Options& options, Parser& parser);

/// The same for keys alone.
std::vector<std::string> spell_keys(const v3::Options& keys);

/// A path as an argument, which must not look like an option.
std::string spell_path(const std::string& path);

/// The tables [fit] and [[data]] of a file.
Case::FitFile spell_fit(const v3::Options& free, const std::vector<v3::Data>& data);

}  // namespace filapol
