#pragma once

#include <stdexcept>

namespace filapol {

/// Something that the user asked for cannot be done as written. The message names the cause and
/// the fix. Every other exception means that a valid request failed.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace filapol
