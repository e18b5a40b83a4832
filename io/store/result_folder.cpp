#include "io/store/result_folder.h"

#include <cerrno>
#include <set>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include "io/base/text.h"
#include "io/base/text_file.h"
#include "io/store/result_file.h"
#include "model/errors.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr const char* staging_name = ".filapol-staging";
constexpr const char* committed_name = ".filapol-committed";
constexpr const char* list_name = ".filapol-files";

std::set<std::string> entries_of(const fs::path& folder) {
  std::set<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    names.insert(entry.path().filename());
  }
  return names;
}

/// Only plain names count, so that a list which came with a download cannot point elsewhere.
std::set<std::string> read_list(const fs::path& folder) {
  if (!fs::exists(folder / list_name)) return {};
  std::set<std::string> names;
  const std::string text = read_text(folder / list_name, 1'000'000);
  for (const std::string_view name : split(text, '\n')) {
    if (!name.empty() && name[0] != '.' && name.find('/') == std::string::npos) names.emplace(name);
  }
  return names;
}

bool is_taken(const fs::path& path) { return fs::exists(fs::symlink_status(path)); }

std::string set_aside(const fs::path& file) {
  for (int n = 1;; ++n) {
    const fs::path kept = fmt::format("{}.kept-{}", file.string(), n);
    if (is_taken(kept)) continue;
    fs::rename(file, kept);
    return fmt::format("a file of yours was in the way, and is now {}", printable(kept.string()));
  }
}

InputError unwritable(const fs::path& folder, const std::system_error& error) {
  return InputError(
      fmt::format("cannot write to the folder {}: {}. Choose another with -o, or pass "
                  "--no-files.",
                  printable(folder.string()), error.code().message()));
}

fs::path make_numbered(const fs::path& parent, const std::string& stem) {
  try {
    fs::create_directories(parent);
    for (int n = 1;; ++n) {
      fs::path candidate = parent / fmt::format("{}-{}", stem, n);
      if (!is_taken(candidate) && fs::create_directory(candidate)) return candidate;
    }
  } catch (const std::system_error& error) {
    throw unwritable(parent, error);
  }
}

}  // namespace

ResultFolder::ResultFolder(fs::path path, IfOccupied policy) : path_(std::move(path)) {
  try {
    made_ = fs::create_directories(path_);
    lock();
    if (fs::exists(path_ / committed_name)) move_into_place();
    if (policy == IfOccupied::refuse) require_vacant();
    fs::remove_all(staging());
    fs::create_directory(staging());
  } catch (const std::system_error& error) {
    throw unwritable(path_, error);
  }
}

ResultFolder::ResultFolder(const fs::path& parent, const std::string& stem)
    : ResultFolder(make_numbered(parent, stem), IfOccupied::refuse) {
  made_ = true;
}

ResultFolder::~ResultFolder() {
  std::error_code ignored;  // the next run cleans up what this one cannot
  fs::remove_all(staging(), ignored);
  if (!fs::exists(checkpoint(), ignored)) fs::remove(spool(), ignored);
  if (made_ && fs::is_empty(path_, ignored)) fs::remove(path_, ignored);
}

fs::path ResultFolder::staging() const { return path_ / staging_name; }

fs::path ResultFolder::checkpoint() const { return path_ / checkpoint_file_name; }

fs::path ResultFolder::spool() const { return path_ / ".filapol-spool"; }

void ResultFolder::lock() {
  lock_ = Descriptor(path_, O_RDONLY | O_DIRECTORY);
  // Any other failure means a file system without locks, which must not stop the run.
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(
        fmt::format("another run is writing to {}. Wait for it, or choose another "
                    "folder with -o.",
                    printable(path_.string())));
  }
}

void ResultFolder::require_vacant() const {
  const std::string name = printable(path_.string());
  if (is_taken(checkpoint())) {
    throw InputError(
        fmt::format("{} holds an unfinished run. Pass --resume to go on with it, or "
                    "--force to start again.",
                    name));
  }
  if (is_taken(path_ / result_file_name) || is_taken(path_ / "summary.json")) {
    throw InputError(
        fmt::format("{} already holds a result. Pass --force to replace it, or choose "
                    "another folder with -o.",
                    name));
  }
}

std::vector<std::string> ResultFolder::commit() {
  write_text(staging() / list_name, fmt::format("{}\n", fmt::join(entries_of(staging()), "\n")));
  for (const std::string& name : entries_of(staging())) sync_to_disk(staging() / name);
  fs::rename(staging(), path_ / committed_name);
  return move_into_place();
}

// Each step may be repeated, so this can take up the work of a run that was killed in it.
std::vector<std::string> ResultFolder::move_into_place() {
  const fs::path committed = path_ / committed_name;
  std::vector<std::string> kept;
  const auto move_in = [&](const std::string& name, bool replace) {
    if (!replace && is_taken(path_ / name)) kept.push_back(set_aside(path_ / name));
    fs::rename(committed / name, path_ / name);
  };
  if (fs::exists(committed / list_name)) {
    if (is_taken(committed / result_file_name)) {
      std::set<std::string> earlier = read_list(path_);
      const bool had_result = earlier.erase(result_file_name) > 0;
      for (const std::string& name : earlier) {
        if (fs::is_regular_file(path_ / name)) fs::remove(path_ / name);
      }
      move_in(result_file_name, had_result);
    }
    for (const std::string& name : read_list(committed)) {
      if (is_taken(committed / name)) move_in(name, /*replace=*/false);
    }
    fs::remove(checkpoint());
    fs::remove(spool());
    fs::rename(committed / list_name, path_ / list_name);
  }
  fs::remove_all(committed);
  sync_to_disk(path_);
  return kept;
}

std::vector<std::string> files_of_result(const fs::path& folder) {
  const std::set<std::string> listed = read_list(folder);
  std::vector<std::string> names;
  for (const std::string& name : listed.empty() ? entries_of(folder) : listed) {
    const bool looks_ours = name.starts_with("figure-") ||
                            is_listed(name, "report.html summary.json result.xmf") ||
                            is_listed(fs::path(name).extension().string(), ".csv .toml");
    if ((!listed.empty() || looks_ours) && fs::is_regular_file(fs::symlink_status(folder / name)))
      names.push_back(name);
  }
  return names;
}

std::string not_saved(const fs::path& folder, const std::exception& error) {
  return fmt::format(
      "the result was not saved in {}: {}. Make room there, or choose another folder with -o.",
      printable(folder.string()), error.what());
}

}  // namespace filapol
