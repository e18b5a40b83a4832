#pragma once

#include <set>
#include <string_view>

namespace filapol {

/// Asks fontconfig for the letters of a PDF or a PNG. In place of one that no installed font has,
/// gnuplot draws a black box over much of the picture, and reports nothing.
class FontCheck {
 public:
  /// Throws std::runtime_error for such a letter. Without the program fc-list, any letter passes.
  void require_letters(std::string_view text);

 private:
  std::set<char32_t> passed_;
};

}  // namespace filapol
