#include "io/text_file.h"

#include <array>
#include <cerrno>
#include <cstdint>
#include <optional>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <iconv.h>

#include "io/text.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// Appends the bytes in UTF-8, as far as they are valid in the encoding, and removes those.
void convert(std::string_view& bytes, const char* encoding, std::string& text) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1)
    throw std::system_error(errno, std::generic_category(), "iconv_open");
  const std::unique_ptr<void, int (*)(iconv_t)> owner(handle, iconv_close);
  for (bool more = true; more;) {
    std::array<char, 4096> block{};
    char* in = const_cast<char*>(bytes.data());  // iconv only reads it
    char* out = block.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = block.size();
    more = iconv(handle, &in, &in_left, &out, &out_left) == std::size_t(-1) && errno == E2BIG;
    text.append(block.data(), out);
    bytes.remove_prefix(bytes.size() - in_left);
  }
}

std::optional<std::string> as_utf8(std::string_view bytes) {
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
  const bool wide = bytes.size() >= 2;
  const bool little = bytes.starts_with("\xFF\xFE") || (wide && bytes[1] == 0);
  std::string text;
  if (little || bytes.starts_with("\xFE\xFF") || (wide && bytes[0] == 0)) {
    convert(bytes, little ? "UTF-16LE" : "UTF-16BE", text);
    return bytes.empty() ? std::optional(text) : std::nullopt;
  }
  // A file that two editors have had may be UTF-8 in one line, and Windows-1252 in the next.
  while (convert(bytes, "UTF-8", text), !bytes.empty()) {
    std::string_view line = bytes.substr(0, bytes.find_first_of("\r\n"));
    bytes.remove_prefix(line.size());
    convert(line, "WINDOWS-1252", text);
    if (!line.empty()) return std::nullopt;
  }
  return text;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  const std::optional<std::string> text = as_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError("this is not a text file. Save it as plain text, best in UTF-8.");
  }
  return replace_all(replace_all(replace_all(*text, "\uFEFF", ""), "\r\n", "\n"), "\r", "\n");
}

// Only for files that were read, or whose writing has already failed.
void FileCloser::operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }

std::string read_text(const std::filesystem::path& path, std::size_t most_bytes) {
  const auto refusal = [&](std::string_view reason) {
    return InputError(fmt::format("{}: {}", printable(path.string()), reason));
  };
  const auto unreadable = [&] {
    return refusal(fmt::format("cannot be read: {}. Check the path and its permissions.",
                               std::generic_category().message(errno)));
  };
  const std::unique_ptr<std::FILE, FileCloser> file(std::fopen(path.c_str(), "rbe"));
  if (!file) throw unreadable();
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > most_bytes) {
      throw refusal(fmt::format("the file is larger than the limit of {} kB. Is it the right one?",
                                most_bytes / 1000));
    }
  }
  if (std::ferror(file.get()) != 0) throw unreadable();
  try {
    return decode_text(bytes);
  } catch (const InputError& error) {
    throw refusal(error.what());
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
