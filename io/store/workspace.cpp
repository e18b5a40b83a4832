#include "io/store/workspace.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <vector>

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/descriptor.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view run_stem = ".filapol-run";
constexpr std::string_view spool_stem = ".filapol-spool";

/// The host's name and its PID namespace, since containers may share the name but not the PIDs.
std::string this_host() {
  std::array<char, 256> name{};
  if (gethostname(name.data(), name.size() - 1) != 0) throw_system_error("gethostname");
  std::ranges::replace(name, '/', '_');
  struct stat numbering {};
  if (stat("/proc/self/ns/pid", &numbering) != 0) return name.data();
  return fmt::format("{}.{}", name.data(), numbering.st_ino);
}

fs::path named(const fs::path& folder, std::string_view stem, const std::string& id) {
  return folder / (std::string(stem) + id);
}

/// The suffixes of all names in the folder that begin with `stem`.
std::vector<std::string> ids_in(const fs::path& folder, std::string_view stem) {
  std::vector<std::string> ids;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (const std::string name = entry.path().filename(); name.starts_with(stem))
      ids.push_back(name.substr(stem.size()));
  }
  return ids;
}

bool has_ended(const fs::path& folder, const std::string& id) {
  using namespace std::chrono_literals;
  const std::string to_pid = id.substr(0, id.rfind('-'));
  const std::string pid = to_pid.substr(to_pid.rfind('-') + 1);
  std::error_code error;
  if (to_pid == fmt::format("-{}-{}", this_host(), pid)) {
    static_cast<void>(fs::read_symlink("/proc/" + pid + "/exe", error));  // a zombie has none
    return error == std::errc::no_such_file_or_directory;
  }
  const fs::file_time_type touched = last_write_time(named(folder, run_stem, id), error);
  return !error && fs::file_time_type::clock::now() - touched > 7 * 24h;
}

}  // namespace

Workspace::Workspace(fs::path folder) : folder_(std::move(folder)) {
  std::error_code ignored;  // the files may belong to another user
  for (const std::string& id : ids_in(folder_, run_stem)) {
    if (has_ended(folder_, id)) remove_all(named(folder_, run_stem, id), ignored);
  }
  remove_all(folder_ / ".filapol-staging", ignored);  // an earlier release may have left this
  for (int n = 1;; ++n) {
    id_ = fmt::format("-{}-{}-{}", this_host(), getpid(), n);
    if (!exists(spool()) && create_directory(path())) return;
  }
}

Workspace::~Workspace() {
  std::error_code ignored;  // the next run cleans up what this one cannot
  remove_all(path(), ignored);
}

fs::path Workspace::path() const { return named(folder_, run_stem, id_); }

fs::path Workspace::spool() const { return named(folder_, spool_stem, id_); }

bool Workspace::has_other_runs() const { return ids_in(folder_, run_stem).size() > 1; }

void Workspace::remove_spools_of_ended_runs() const noexcept {
  try {
    for (const std::string& id : ids_in(folder_, spool_stem)) {
      if (!exists(named(folder_, run_stem, id))) remove(named(folder_, spool_stem, id));
    }
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace filapol
