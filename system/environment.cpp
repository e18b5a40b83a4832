#include "system/environment.h"

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include <unistd.h>

#include "system/descriptor.h"

namespace filapol {

std::vector<std::string> current_environment() {
  std::vector<std::string> entries;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry)
    entries.emplace_back(*entry);
  return entries;
}

void restore_environment(const std::vector<std::string>& entries) {
  const std::vector<std::string> now = current_environment();
  const auto name_of = [](const std::string& entry) { return entry.substr(0, entry.find('=')); };
  for (const std::string& entry : now) {
    if (std::ranges::count(entries, entry) == 0 && unsetenv(name_of(entry).c_str()) != 0)
      throw_system_error("unsetenv");
  }
  for (const std::string& entry : entries) {
    if (std::ranges::count(now, entry) == 0)
      set_unless_set(name_of(entry).c_str(), entry.substr(entry.find('=') + 1).c_str());
  }
}

std::optional<int> whole_number_in(const char* name) {
  const char* const value = std::getenv(name);
  const std::string_view text = value != nullptr ? value : "";
  int number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() && number >= 0 ? std::optional(number)
                                                                  : std::nullopt;
}

void set_unless_set(const char* name, const char* value) {
  if (setenv(name, value, /*overwrite=*/0) != 0) throw_system_error("setenv");
}

}  // namespace filapol
