#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "model/fields.h"

namespace filapol {

/// Something that the user asked for cannot be done as written. The message names the cause and
/// the fix. Every other exception means that a valid request failed.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The message is to be followed by the nearest of the `known` names, which its reader adds.
class UnknownName : public InputError {
 public:
  UnknownName(const std::string& message, std::string typed, std::vector<std::string> names)
      : InputError(message), name(std::move(typed)), known(std::move(names)) {}

  std::string name;
  std::vector<std::string> known;
};

/// Throws InputError with the message, after the origin if there is one.
[[noreturn]] void refuse_from(std::string_view origin, const std::string& message);

/// The numerical methods fail for this cell, and would do so again. Another cell may be solved.
class Unsolvable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Calls `solve`. If its cell is not admissible or cannot be solved, this returns the reason.
/// Exceptions that say nothing about the cell, such as a lack of memory, pass through.
std::optional<std::string> why_unsolvable(const std::function<void()>& solve);

/// The trial points of a search that could not be solved.
struct FailedPoints {
  int count = 0;
  std::string first_reason;
  FILAPOL_FIELDS(count, first_reason)

  /// Calls `solve`, and returns whether it has succeeded. If not, the point is counted.
  bool attempt(const std::function<void()>& solve);
  void add(const FailedPoints& more);
};

}  // namespace filapol
