#include "io/store/result_folder.h"

#include <set>
#include <thread>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/store/file_names.h"
#include "model/errors.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr const char* lock_name = ".filapol-lock";
constexpr const char* committed_name = ".filapol-committed";
constexpr const char* list_name = ".filapol-files";
/// An empty staged file, which tells whichever run finishes the commit to keep the checkpoint.
constexpr const char* keep_name = ".filapol-keep-checkpoint";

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
    workspace_.emplace(path_);
    finish_earlier_commit();
    result_ = Descriptor::marking(path_ / result_file_name);
    checkpoint_ = Descriptor::marking(checkpoint());
    if (policy == IfOccupied::refuse) require_vacant();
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
  // The spool is kept only if the folder's checkpoint is ours, and so refers to it.
  if (!wrote_checkpoint_ || !checkpoint_.is_at(checkpoint())) fs::remove(spool(), ignored);
  if (!fs::exists(checkpoint(), ignored)) workspace_->remove_spools_of_ended_runs();
  result_ = {};
  checkpoint_ = {};
  workspace_.reset();
  lock_.reset();
  if (made_ && fs::is_empty(path_, ignored)) fs::remove(path_, ignored);
}

fs::path ResultFolder::staging() const { return workspace_->path() / "staging"; }

fs::path ResultFolder::checkpoint() const { return path_ / checkpoint_file_name; }

bool ResultFolder::is_taken_by_another_run() const {
  const auto is_new = [](const fs::path& file, const Descriptor& known) {
    return exists(file) && !known.is_at(file);
  };
  return is_new(path_ / result_file_name, result_) || is_new(checkpoint(), checkpoint_);
}

void ResultFolder::lock() {
  if (lock_.emplace(path_ / lock_name).was_refused()) {
    throw InputError(
        fmt::format("another run is writing to {}. Wait for it, or choose another "
                    "folder with -o.",
                    printable(path_.string())));
  }
}

void ResultFolder::finish_earlier_commit() {
  using namespace std::chrono_literals;
  const fs::path committed = path_ / committed_name;
  // The commit may be that of a live run, which will finish it within milliseconds.
  for (auto waited = 0ms; waited < 5s && exists(committed) && workspace_->has_other_runs();
       waited += 10ms)
    std::this_thread::sleep_for(10ms);
  if (!exists(committed)) return;
  checkpoint_ = Descriptor::marking(checkpoint());
  if (exists(committed / list_name)) move_into_place();
  remove_all(committed);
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

void ResultFolder::replace_checkpoint(const std::function<void(const fs::path&)>& write) {
  const fs::path scratch = workspace_->path() / checkpoint_file_name;
  try {
    write(scratch);
    sync_to_disk(scratch);
    if (is_taken_by_another_run()) throw std::runtime_error("another run has taken the folder");
    Descriptor written = Descriptor::marking(scratch);
    rename(scratch, checkpoint());
    checkpoint_ = std::move(written);
  } catch (const std::exception&) {
    std::error_code ignored;  // free the space now, since the disk may be full
    remove(scratch, ignored);
    throw;
  }
  if (!std::exchange(wrote_checkpoint_, true)) workspace_->remove_spools_of_ended_runs();
}

void ResultFolder::keep_checkpoint() const { write_text(staging() / keep_name, ""); }

std::vector<std::string> ResultFolder::commit() {
  write_text(staging() / list_name, fmt::format("{}\n", fmt::join(entries_of(staging()), "\n")));
  for (const std::string& name : entries_of(staging())) sync_to_disk(staging() / name);
  // The rename is atomic even without locks, so only one run at a time can commit.
  const fs::path committed = path_ / committed_name;
  std::error_code error;
  rename(staging(), committed, error);
  if (error == std::errc::directory_not_empty || error == std::errc::file_exists)
    return {commit_aside(staging())};
  if (error) throw fs::filesystem_error("cannot rename", staging(), committed, error);
  if (is_taken_by_another_run()) return {commit_aside(committed)};
  return move_into_place();
}

std::vector<std::string> ResultFolder::add_files(const std::map<std::string, std::string>& files) {
  const auto put = [&](const std::string& name, std::string_view bytes) {
    write_text(workspace_->path() / name, bytes);
    sync_to_disk(workspace_->path() / name);
    rename(workspace_->path() / name, path() / name);
  };
  // Without a list, which files are the result's is unknown, and none may be replaced.
  std::set<std::string> listed = read_list(path());
  const bool has_list = !listed.empty();
  std::vector<std::string> kept;
  for (const auto& [name, bytes] : files) {
    if (listed.insert(name).second && is_taken(path() / name))
      kept.push_back(set_aside(path() / name));
  }
  if (has_list) put(list_name, fmt::format("{}\n", fmt::join(listed, "\n")));
  for (const auto& [name, bytes] : files) put(name, bytes);
  return kept;
}

std::string ResultFolder::commit_aside(const fs::path& files) {
  const fs::path folder = make_numbered(path_, "kept");
  rename(files, folder);
  aside_ = folder;
  if (checkpoint_.is_at(checkpoint())) remove(checkpoint());
  sync_to_disk(path_);
  return fmt::format(
      "another run has taken {} meanwhile, so this result is in {}. Locks may not work on "
      "this file system; give each run a folder of its own.",
      printable(path_.string()), printable(folder.string()));
}

// Each step may be repeated, so this can take up the work of a run that was killed in it.
std::vector<std::string> ResultFolder::move_into_place() {
  const fs::path committed = path_ / committed_name;
  std::vector<std::string> kept;
  const auto move_in = [&](const std::string& name, bool replace) {
    if (!replace && is_taken(path_ / name)) kept.push_back(set_aside(path_ / name));
    fs::rename(committed / name, path_ / name);
  };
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
  if (!is_taken(committed / keep_name) && checkpoint_.is_at(checkpoint())) fs::remove(checkpoint());
  fs::rename(committed / list_name, path_ / list_name);
  fs::remove(committed / keep_name);
  std::error_code in_use;  // another run may have begun its commit there
  fs::remove(committed, in_use);
  sync_to_disk(path_);
  return kept;
}

std::vector<std::string> files_of_result(const fs::path& folder) {
  const std::set<std::string> listed = read_list(folder);
  std::vector<std::string> names;
  for (const std::string& name : listed.empty() ? entries_of(folder) : listed) {
    const bool looks_ours =
        name.starts_with("figure-") || is_listed(name, "report.html summary.json result.xmf") ||
        name == initial_file_name || is_listed(fs::path(name).extension().string(), ".csv .toml");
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
