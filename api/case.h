#pragma once

#include "api/filapol.h"
#include "io/input/case_file.h"
#include "io/store/summary.h"

namespace filapol {

/// A case as the command line would name it: a file, and --set.
struct v3::Case::State {
  std::string argument;
  filapol::Case as_read;
  std::filesystem::path folder;  ///< in which it was read, if it names further files
  std::vector<std::string> assignments;

  /// A new key takes the place of an earlier one that it would clash with, as it would in a base.
  [[nodiscard]] State with(const std::vector<std::string>& more, QuantityReader& quantities) const;
  [[nodiscard]] filapol::Case load(QuantityReader& quantities) const;

  [[nodiscard]] Json encode() const;
  static State decode(const Json& stored, QuantityReader& quantities);
};

/// The bytes of a case or a result are a JSON object in CBOR, which says its kind and its format.
std::string to_stored_bytes(std::string_view kind, Json content);
/// Throws InputError for other bytes.
Json from_stored_bytes(std::string_view kind, const std::string& bytes);

}  // namespace filapol
