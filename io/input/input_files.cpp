#include "io/input/input_files.h"

#include <algorithm>
#include <cstring>
#include <memory>

#include <glob.h>

#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {

namespace fs = std::filesystem;

// What cannot be found out does not hold.
bool InputFiles::holds(const std::function<bool(std::error_code&)>& test) const {
  std::error_code unknown;
  return share_([&] { return test(unknown) ? "yes" : "no"; }) == "yes";
}

bool InputFiles::exists(const fs::path& path) const {
  if (texts_) return texts_->contains(path.string());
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

std::vector<fs::path> InputFiles::matching(const fs::path& folder,
                                           const std::string& pattern) const {
  if (texts_) return {};
  std::string literal;
  for (const char c : folder.string()) {
    if (std::strchr("*?[\\", c) != nullptr) literal += '\\';
    literal += c;
  }
  const std::string joined = share_([&] {
    glob_t found{};
    const std::unique_ptr<glob_t, void (*)(glob_t*)> owner(&found, globfree);
    const int status =
        glob((fs::path(literal) / pattern).c_str(), GLOB_MARK | GLOB_NOSORT, nullptr, &found);
    if (status == GLOB_NOSPACE) throw std::bad_alloc();
    const std::span names(found.gl_pathv, status == 0 ? found.gl_pathc : 0);
    std::ranges::sort(names, [](const char* a, const char* b) { return strverscmp(a, b) < 0; });
    std::string all;
    for (const std::string_view name : names) {
      if (!name.ends_with('/')) all.append(name).push_back('\0');
    }
    return all;
  });
  std::vector<fs::path> paths;
  for (const std::string_view name : split(joined, '\0')) {
    if (!name.empty()) paths.emplace_back(name);
  }
  return paths;
}

std::string InputFiles::read(const fs::path& path, std::size_t most_bytes,
                             Warnings& warnings) const {
  if (texts_) return texts_->at(path.string());
  return decode_file(path, share_([&] { return read_bytes(path, most_bytes); }), &warnings);
}

}  // namespace filapol
