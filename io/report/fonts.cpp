#include "io/report/fonts.h"

#include <boost/locale/encoding_utf.hpp>
#include <fmt/format.h>

#include "system/subprocess.h"

namespace filapol {

void FontCheck::require_letters(std::string_view text) {
  using boost::locale::conv::utf_to_utf;
  for (const char32_t letter : utf_to_utf<char32_t>(std::string(text))) {
    // Every font has Latin-1, and the typographic spaces need no glyph.
    const bool is_safe = letter <= 0xFF || (letter >= 0x2000 && letter <= 0x200F);
    if (is_safe || passed_.contains(letter)) continue;
    const auto [end, fonts] =
        Subprocess({"fc-list", fmt::format(":charset={:x}", unsigned(letter)), "family"}, {})
            .wait(std::chrono::minutes(1));
    if (end == ProgramOutcome::End::succeeded && fonts.empty()) {
      throw std::runtime_error(
          fmt::format("no installed font has the letter '{}'. Install one that has, such as "
                      "fonts-noto or fonts-noto-cjk",
                      utf_to_utf<char>(std::u32string{letter})));
    }
    passed_.insert(letter);
  }
}

}  // namespace filapol
