#include "solver/runtime/machine.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

#include <dlfcn.h>
#include <sched.h>
#include <sys/resource.h>

#include "system/environment.h"

namespace filapol {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double room_within(int resource, const char* usage) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return double(limit.rlim_cur) - 1024 * kernel_figure("/proc/self/status", usage).value_or(0);
}

}  // namespace

std::optional<double> kernel_figure(const std::string& path, const std::string& label) {
  std::ifstream file(path);
  for (std::string word; word != label && file >> word;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

double control_group_limit(const std::string& root) {
  double limit = unlimited;
  std::ifstream groups(root + "/proc/self/cgroup");
  // Lines of NUMBER:CONTROLLERS:PATH, where version 2 names no controllers.
  for (std::string number, controllers, group; std::getline(groups, number, ':') &&
                                               std::getline(groups, controllers, ':') &&
                                               std::getline(groups, group);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",memory,") == std::string::npos)
      continue;
    const std::string mount = (root + "/sys/fs/cgroup/").append(controllers);
    const char* const file = controllers.empty() ? "/memory.max" : "/memory.limit_in_bytes";
    for (group.insert(0, 1, '/').push_back('/'); !group.empty();) {
      group.erase(group.rfind('/'));
      limit = std::min(limit, kernel_figure((mount + group).append(file)).value_or(unlimited));
    }
  }
  return limit;
}

int default_workers(const Communicator& processes) {
  cpu_set_t cores;
  if (processes.part().count > 1 || sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  // Not every Slurm binds a job to its cores.
  const int granted = whole_number_in("SLURM_CPUS_ON_NODE").value_or(0);
  return granted > 0 ? std::min(granted, CPU_COUNT(&cores)) : CPU_COUNT(&cores);
}

OneBlasThread::OneBlasThread() {
  static void* const get = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
  static void* const set = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (get == nullptr || std::getenv("OPENBLAS_NUM_THREADS") != nullptr) return;
  before_ = reinterpret_cast<int (*)()>(get)();
  set_ = reinterpret_cast<void (*)(int)>(set);
  if (set_ != nullptr) set_(1);
}

OneBlasThread::~OneBlasThread() {
  if (set_ != nullptr) set_(before_);
}

double available_memory(const Communicator& processes) {
  const double machine = 1024 * kernel_figure("/proc/meminfo", "MemAvailable:").value_or(unlimited);
  return std::min({std::min(machine, control_group_limit()) / processes.count_on_this_machine(),
                   room_within(RLIMIT_AS, "VmSize:"), room_within(RLIMIT_DATA, "VmData:")});
}

}  // namespace filapol
