#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "model/warnings.h"

namespace filapol {

/// Bytes in UTF-8, UTF-16 or UTF-32, or else Windows-1252, with any line ends, as UTF-8 with "\n"
/// and no byte-order mark. Throws InputError for what is not text.
std::string decode_text(std::string_view bytes);

/// Throws InputError if the file cannot be read, or is larger than `most_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes);

/// `decode_text` with messages that name the file. If the encoding had to be assumed, that is added
/// to `warnings`.
std::string decode_file(const std::filesystem::path& path, std::string_view bytes,
                        Warnings* warnings);

inline std::string read_text(const std::filesystem::path& path, std::size_t most_bytes) {
  return decode_file(path, read_bytes(path, most_bytes), nullptr);
}

struct FileCloser {
  void operator()(std::FILE* file) const;
};

/// A new file. Every failure throws, with the path and the reason.
class TextWriter {
 public:
  explicit TextWriter(std::filesystem::path path);

  void write(std::string_view text);
  /// Only a file that was closed without an exception is complete.
  void close();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, FileCloser> file_;
};

void write_text(const std::filesystem::path& path, std::string_view text);

/// A text file that was compiled into the program. See cmake/Embed.cmake.
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

}  // namespace filapol
