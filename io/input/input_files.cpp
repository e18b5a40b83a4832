#include "io/input/input_files.h"

#include "text/text_file.h"

namespace filapol {

namespace fs = std::filesystem;

// What cannot be found out does not hold.
bool InputFiles::holds(const std::function<bool(std::error_code&)>& test) const {
  std::error_code unknown;
  return share_([&] { return test(unknown) ? "yes" : "no"; }) == "yes";
}

bool InputFiles::exists(const fs::path& path) const {
  return holds([&](std::error_code& error) { return fs::exists(path, error); });
}

bool InputFiles::is_file(const fs::path& path) const {
  return holds([&](std::error_code& error) {
    return fs::exists(path, error) && !fs::is_directory(path, error);
  });
}

bool InputFiles::are_same(const fs::path& a, const fs::path& b) const {
  return holds([&](std::error_code& error) { return fs::equivalent(a, b, error); });
}

std::string InputFiles::read(const fs::path& path, std::size_t most_bytes,
                             Warnings& warnings) const {
  return decode_file(path, share_([&] { return read_bytes(path, most_bytes); }), &warnings);
}

}  // namespace filapol
