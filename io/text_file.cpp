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

/// The bytes in UTF-8, or nothing if they are not valid in the given encoding.
std::optional<std::string> convert(std::string bytes, const char* encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw std::system_error(errno, std::generic_category(), "iconv_open");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> owner(handle, iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  if (iconv(handle, &in, &in_left, &out, &out_left) == std::size_t(-1)) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

std::optional<std::string> as_utf8(const std::string& bytes) {
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
  const bool wide = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (wide && bytes[1] == 0)) return convert(bytes, "UTF-16LE");
  if (bytes.starts_with("\xFE\xFF") || (wide && bytes[0] == 0)) return convert(bytes, "UTF-16BE");
  if (auto text = convert(bytes, "UTF-8")) return text;
  return convert(bytes, "WINDOWS-1252");
}

}  // namespace

std::string decode_text(std::string bytes) {
  const std::optional<std::string> text = as_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError("this is not a text file. Save it as plain text, best in UTF-8.");
  }
  bytes = replace_all(*text, "\uFEFF", "");
  return replace_all(replace_all(std::move(bytes), "\r\n", "\n"), "\r", "\n");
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
    return decode_text(std::move(bytes));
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
