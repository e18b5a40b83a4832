#pragma once

#include <fmt/format.h>

#include "model/errors.h"

namespace filapol {

/// Throws InputError with a message that starts with `origin`, such as a file and a line.
template <class... Args>
[[noreturn]] void refuse_at(std::string_view origin, fmt::format_string<Args...> message,
                            Args&&... args) {
  throw InputError(
      fmt::format("{}: {}", origin, fmt::format(message, std::forward<Args>(args)...)));
}

}  // namespace filapol
