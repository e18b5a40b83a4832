#include "text/text_file.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <iconv.h>

#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Converts text from an encoding to UTF-8.
class Converter {
 public:
  explicit Converter(const char* encoding) : handle_(nullptr, iconv_close) {
    iconv_t handle = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(handle) == -1)
      throw std::system_error(errno, std::generic_category(), "iconv_open");
    handle_.reset(handle);
  }

  /// Appends the bytes as far as they are valid in the encoding, and removes those.
  void append(std::string_view& bytes, std::string& text) const {
    for (bool more = true; more;) {
      std::array<char, 256> block{};
      char* in = const_cast<char*>(bytes.data());  // iconv only reads it
      char* out = block.data();
      // Given all the input, iconv would convert far more than fits, and again for each block.
      const std::size_t offered = std::min(bytes.size(), block.size() / 4);
      std::size_t in_left = offered;
      std::size_t out_left = block.size();
      const bool stopped = iconv(handle_.get(), &in, &in_left, &out, &out_left) == std::size_t(-1);
      text.append(block.data(), out);
      bytes.remove_prefix(offered - in_left);
      more = !bytes.empty() && (!stopped || in_left < offered);
    }
  }

 private:
  std::unique_ptr<void, int (*)(iconv_t)> handle_;
};

struct Decoded {
  std::string text;
  std::optional<std::size_t> first_guess;  ///< where the first byte that was not UTF-8 has gone
};

/// The encoding that a byte-order mark shows, or without one, the zero bytes of a first character.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  return bytes.starts_with("\xFE\xFF") || bytes[0] == 0 ? "UTF-16BE" : nullptr;
}

Decoded as_utf8(std::string_view bytes) {
  // The marks of a ZIP archive, as .xlsx and .ods are, and of the compound file that .xls is.
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(
        "this is a workbook or an office document, not a text file. Save a table as CSV, and a "
        "case as plain text.");
  }
  Decoded decoded;
  const char* const wide = wide_encoding(bytes);
  const Converter marked(wide != nullptr ? wide : "UTF-8");
  std::optional<Converter> legacy;
  // Byte by byte, since a file that two editors have had may be part UTF-8 and part not.
  while (marked.append(bytes, decoded.text), !bytes.empty() && wide == nullptr) {
    if (!legacy) {
      legacy.emplace("WINDOWS-1252");
      decoded.first_guess = decoded.text.size();
    }
    std::string_view stray = bytes.substr(0, 1);
    bytes.remove_prefix(1);
    legacy->append(stray, decoded.text);
    if (!stray.empty()) decoded.text += "\uFFFD";
  }
  if (!bytes.empty() || decoded.text.find('\0') != std::string::npos)
    throw InputError("this is not a text file. Save it as plain text, best in UTF-8.");
  return decoded;
}

std::string with_plain_lines(const std::string& text) {
  return replace_all(replace_all(replace_all(text, "\uFEFF", ""), "\r\n", "\n"), "\r", "\n");
}

Warning guessed_encoding(const std::filesystem::path& path, const Decoded& decoded) {
  const std::string before = with_plain_lines(decoded.text.substr(0, *decoded.first_guess));
  return {"encoding_assumed",
          fmt::format("{}:{}: this is not UTF-8, so the encoding Windows-1252 was assumed. If any "
                      "text looks garbled, save the file as UTF-8.",
                      printable(path.string()), 1 + std::ranges::count(before, '\n'))};
}

InputError refusal(const std::filesystem::path& path, std::string_view reason) {
  return InputError(fmt::format("{}: {}", printable(path.string()), reason));
}

}  // namespace

std::string decode_text(std::string_view bytes) { return with_plain_lines(as_utf8(bytes).text); }

// The result is ignored, since this closes only files that were read or whose writing has failed.
void FileCloser::operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  const auto unreadable = [&] {
    return refusal(path, fmt::format("cannot be read: {}. Check the path and its permissions.",
                                     std::generic_category().message(errno)));
  };
  const std::unique_ptr<std::FILE, FileCloser> file(std::fopen(path.c_str(), "rbe"));
  if (!file) throw unreadable();
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > most_bytes) {
      throw refusal(path,
                    fmt::format("the file is larger than the limit of {} kB. Is it the right one?",
                                most_bytes / 1000));
    }
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  return bytes;
}

std::string decode_file(const std::filesystem::path& path, std::string_view bytes,
                        Warnings* warnings) {
  try {
    const Decoded decoded = as_utf8(bytes);
    if (decoded.first_guess && warnings != nullptr)
      warnings->push_back(guessed_encoding(path, decoded));
    return with_plain_lines(decoded.text);
  } catch (const InputError& error) {
    throw refusal(path, error.what());
  }
}

TextWriter::TextWriter(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(path_.c_str(), "wbe")) {
  if (!file_) fail();
}

void TextWriter::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size()) fail();
}

void TextWriter::close() {
  if (std::fclose(file_.release()) != 0) fail();
}

void TextWriter::fail() const {
  throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

void write_text(const std::filesystem::path& path, std::string_view text) {
  TextWriter file(path);
  file.write(text);
  file.close();
}

}  // namespace filapol
