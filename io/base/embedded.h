#pragma once

#include <string_view>

namespace filapol {

/// A text file that was compiled into the program. See cmake/Embed.cmake.
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

}  // namespace filapol
