#include "support/files.h"

#include <fstream>
#include <iterator>

#include "model/errors.h"
#include "system/descriptor.h"
#include "text/text_file.h"

namespace filapol::test {

namespace fs = std::filesystem;

void Scratch::write(const std::string& name, std::string_view bytes) const {
  fs::create_directories((path() / name).parent_path());
  write_text(path() / name, bytes);
}

std::string Scratch::read(const std::string& name) const {
  std::ifstream file(path() / name, std::ios::binary);
  if (!file) throw_system_error("cannot read " + name);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::set<std::string> Scratch::list(const std::string& folder) const {
  std::set<std::string> names;
  for (const auto& entry : fs::directory_iterator(path() / folder)) {
    names.insert(entry.path().filename());
  }
  return names;
}

fs::path source_path(const std::string& name) { return fs::path(FILAPOL_SOURCE) / name; }

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

}  // namespace filapol::test
