#include "insitu/plugin.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <vector>

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>

#include "model/errors.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr std::array shipped_pipelines{"render", "extract", "live"};

/// The plug-in's folder lies beside the program in a build tree, and beside bin/ when installed.
fs::path plugin_folder() {
  const fs::path home = fs::read_symlink("/proc/self/exe").parent_path();
  return (fs::exists(home / "lib/filapol") ? home : home.parent_path()) / "lib/filapol";
}

fs::path find_script(const std::string& name, const fs::path& folder) {
  std::error_code unknown;
  const bool is_script =
      fs::is_regular_file(name, unknown) || fs::exists(fs::path(name) / "__init__.py", unknown);
  if (is_script && fs::path(name).stem().string().find('.') != std::string::npos) {
    throw InputError(fmt::format(
        "--catalyst: Python cannot import {:?}, for the dot within its name. Rename it.", name));
  }
  if (is_script && std::ifstream(name)) return fs::absolute(name);
  if (std::ranges::count(shipped_pipelines, name) > 0) return folder / "pipelines" / (name + ".py");
  throw InputError(fmt::format(
      "--catalyst: cannot read a script named {:?}. Give a Catalyst script, or one of {}.", name,
      fmt::join(shipped_pipelines, ", ")));
}

void* find_entry(const fs::path& library) {
  // Python's own modules need its symbols, and Python cannot be unloaded.
  const std::unique_ptr<void, int (*)(void*)> handle(
      dlopen(library.c_str(), RTLD_LAZY | RTLD_GLOBAL | RTLD_NODELETE), dlclose);
  if (void* entry = handle ? dlsym(handle.get(), "filapol_make_observer") : nullptr) return entry;
  throw InputError(
      fmt::format("--catalyst needs the ParaView plug-in, which cannot be loaded: {}. Install the "
                  "package filapol-catalyst. Or install paraview, paraview-dev and "
                  "python3-paraview, and build filapol again; ./run does both.",
                  dlerror()));
}

}  // namespace

Plugin::Plugin(const std::string& script)
    : folder_(plugin_folder()),
      script_(find_script(script, folder_)),
      make_observer_(reinterpret_cast<decltype(make_observer_)>(
          find_entry(folder_ / "libfilapol_catalyst.so"))) {}

std::unique_ptr<Observer> Plugin::start(const fs::path& output, const Snapshot& first) const {
  ObserverSetup setup{script_, folder_ / "pipelines", fs::absolute(output)};
  for (const Channel& channel : first.channels) setup.channels.push_back(channel.name);
  return std::unique_ptr<Observer>(make_observer_(setup));
}

void remove_pipeline_output(const fs::path& output, fs::file_time_type before) {
  std::error_code ignored;  // what cannot be removed does no harm
  const auto remove_if_stale = [&](const fs::path& path) {
    constexpr std::array patterns{"frame_+([0-9]).png",
                                  "@(bulk|filament|membrane)_+([0-9])?(.pvtu|_+([0-9]).vtu)"};
    const auto matches = [&](const char* pattern) {
      return fnmatch(pattern, path.filename().c_str(), FNM_EXTMATCH) == 0;
    };
    // A folder goes only if it is empty.
    if (std::ranges::any_of(patterns, matches) &&
        (fs::is_directory(path, ignored) || fs::last_write_time(path, ignored) < before))
      fs::remove(path, ignored);
  };
  std::vector<fs::path> paths(fs::recursive_directory_iterator(output, ignored), {});
  std::for_each(paths.rbegin(), paths.rend(), remove_if_stale);
  if (fs::is_directory(fs::symlink_status(output, ignored))) fs::remove(output, ignored);
}

}  // namespace filapol
