#include "solver/runtime/launch.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include <unistd.h>

#include "solver/runtime/communicator.h"
#include "solver/runtime/machine.h"
#include "system/environment.h"

namespace filapol {
namespace {

constexpr std::array launcher_marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",  "PMI_RANK",
                                    "SLURM_JOB_ID",         "PBS_JOBID",  "LSB_JOBID",
                                    "PE_HOSTFILE",          "FLUX_JOB_ID"};

/// What the kernel says of a process, or nothing if it does not say.
std::string process_file(pid_t process, const char* name) {
  std::ostringstream text;
  text << std::ifstream("/proc/" + std::to_string(process) + "/" + name).rdbuf();
  return text.str();
}

pid_t parent_of(pid_t process) {
  return pid_t(kernel_figure("/proc/" + std::to_string(process) + "/status", "PPid:").value_or(0));
}

/// Spares a process that no launcher started the parts of Open MPI that it has no use for.
void prepare_lone_start() {
  // The daemon and the search for network hardware take most of a second.
  set_unless_set("OMPI_MCA_ess_singleton_isolated", "1");
  set_unless_set("OMPI_MCA_pml", "ob1");
  set_unless_set("OMPI_MCA_btl", "self");
  // Without the daemon, all processes get the same session folder. One that ends would remove it
  // under one that is starting, which then aborts.
  set_unless_set("OMPI_MCA_orte_create_session_dirs", "0");
  // The search for graphics cards opens and closes every X display, which ends a virtual one that
  // another run has just started.
  set_unless_set("HWLOC_COMPONENTS", "-gl");
}

bool has_launcher_mark() {
  return std::ranges::any_of(launcher_marks,
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

/// A shell between the launcher and this process has a rank too, but no MPI.
bool descends_from_rank() {
  const auto contains = [](pid_t process, const char* file, std::string_view text) {
    return process_file(process, file).find(text) != std::string::npos;
  };
  for (pid_t process = getppid(); process > 1; process = parent_of(process)) {
    if (!contains(process, "environ", "PMIX_RANK=") && !contains(process, "environ", "PMI_RANK="))
      return false;
    if (contains(process, "maps", "/libmpi")) return true;
  }
  return false;
}

}  // namespace

bool under_launcher() { return has_launcher_mark() && !descends_from_rank(); }

bool comes_from_launcher(std::string_view entry) {
  const auto starts_it = [&](std::string_view start) { return entry.starts_with(start); };
  return std::ranges::any_of(launcher_marks, starts_it) ||
         std::ranges::any_of(std::array{"OMPI_", "PMIX_", "PMI_", "SLURM_"}, starts_it);
}

void start_mpi(int thread_level) {
  const std::vector<std::string> before = current_environment();
  if (!under_launcher()) {
    std::vector<std::string> own = before;
    if (has_launcher_mark()) std::erase_if(own, comes_from_launcher);
    restore_environment(own);
    prepare_lone_start();
  }
  set_unless_set("OMPI_MCA_opal_signal", "");
  int support = 0;
  const int code = MPI_Init_thread(nullptr, nullptr, thread_level, &support);
  restore_environment(before);
  check_mpi(code);
}

}  // namespace filapol
