#include "solver/runtime/launch.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

#include <fmt/format.h>
#include <unistd.h>

#include "model/errors.h"
#include "solver/runtime/communicator.h"
#include "solver/runtime/machine.h"
#include "system/descriptor.h"
#include "system/environment.h"
#include "system/scratch_folder.h"

namespace filapol {
namespace {

// Variables of batch systems. If one is set, Open MPI looks for a process manager.
constexpr std::array job_variables{"SLURM_JOB_ID", "SLURM_JOBID", "PBS_JOBID",
                                   "LSB_JOBID",    "PE_HOSTFILE", "FLUX_JOB_ID"};
// The variables that give the rank under Open MPI, PMIx, PMI-1, PMI-2, and Cray's PALS and ALPS.
constexpr std::array rank_variables{"OMPI_COMM_WORLD_RANK", "PMIX_RANK",  "PMI_RANK", "PMI_ID",
                                    "PALS_RANKID",          "ALPS_APP_PE"};

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

/// The number in the first of these variables that is set.
std::optional<int> first_number_in(std::span<const char* const> names) {
  const auto name = std::ranges::find_if(names, is_set);
  return name != names.end() ? whole_number_in(*name) : std::nullopt;
}

/// Turns off the parts of Open MPI that a single process without a launcher does not need.
void prepare_lone_start() {
  // The daemon and the search for network hardware take most of a second.
  set_unless_set("OMPI_MCA_ess_singleton_isolated", "1");
  set_unless_set("OMPI_MCA_pml", "ob1");
  set_unless_set("OMPI_MCA_btl", "self");
  // Without the daemon, all processes get the same session folder. One that ends would remove it
  // under one that is starting, which then aborts.
  set_unless_set("OMPI_MCA_orte_create_session_dirs", "0");
  // The search for graphics cards opens and closes every X display, which ends a virtual one that
  // another run has just started. That for other devices, with its plug-ins, takes 20 ms.
  set_unless_set("HWLOC_COMPONENTS", "-gl,-pci,-linuxio");
  set_unless_set("HWLOC_PLUGINS_PATH", "/dev/null");
}

/// Open MPI 5 makes a session folder in TMPDIR even for a lone process, and would leave it there.
/// It is not used once MPI has started.
std::unique_ptr<ScratchFolder> lend_session_folder() {
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION >= 5
  auto folder = std::make_unique<ScratchFolder>();
  if (setenv("TMPDIR", folder->path().c_str(), /*overwrite=*/1) != 0) throw_system_error("setenv");
  return folder;
#else
  return nullptr;
#endif
}

/// Whether an ancestor is the real rank, whose place this process must not take. The environment
/// cannot tell, since a wrapper script passes on the same variables. But a rank has loaded MPI.
bool descends_from_rank() {
  for (pid_t process = getppid(); process > 1;) {
    const std::string folder = fmt::format("/proc/{}/", process);
    const auto contains = [&](const char* file, std::string_view text) {
      std::ostringstream content;
      content << std::ifstream(folder + file).rdbuf();
      return content.str().find(text) != std::string::npos;
    };
    if (!contains("environ", "PMIX_RANK=") && !contains("environ", "PMI_RANK=")) return false;
    // A preloaded profiler brings the library into a shell too, but starts none of its threads.
    const bool is_idle = contains("environ", "LD_PRELOAD=") && contains("status", "Threads:\t1\n");
    if (contains("maps", "/libmpi") && !is_idle) return true;
    process = pid_t(kernel_figure(folder + "status", "PPid:").value_or(0));
  }
  return false;
}

bool is_in_slurm_step() { return is_set("SLURM_STEP_ID") || is_set("SLURM_STEPID"); }

/// Whether Slurm has started this very process, or a script around it, as a task of a step.
bool is_slurm_task() {
  // A batch script has no step, and the step of salloc's shell has a number too large for an int.
  if (!whole_number_in("SLURM_STEP_ID") && !whole_number_in("SLURM_STEPID")) return false;
  // srun --pty gives its first task a terminal, and any child of that task is a typed command. The
  // tasks of a nested srun inherit SLURM_PTY_PORT, but not the terminal.
  const pid_t task = whole_number_in("SLURM_TASK_PID").value_or(getsid(0));
  std::error_code unknown;
  const std::string input =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/0", task), unknown);
  return !is_set("SLURM_PTY_PORT") || task == getpid() || !input.starts_with("/dev/pts/");
}

Launch slurm_step() {
  if (!is_slurm_task()) return {};
  const int tasks = first_number_in(std::array{"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"}).value_or(1);
  // Slurm's own PMI library sets no further variables, so only MPI can tell if there is a manager.
  return {whole_number_in("SLURM_PROCID").value_or(0), tasks, tasks > 1};
}

/// Open MPI speaks PMIx. In a step with another protocol it aborts, unless it was built for that.
bool mpi_speaks_to_manager() {
#ifdef OPEN_MPI
  if (is_set("PMIX_RANK") || !is_in_slurm_step()) return true;
  int support = 0;
  check_mpi(MPI_T_init_thread(MPI_THREAD_SINGLE, &support));
  const bool has_component =
      std::ranges::any_of(std::array{"pmix_s1_priority", "pmix_s2_priority", "pmix_cray_priority"},
                          [](const char* name) {
                            int index = 0;
                            return MPI_T_cvar_get_index(name, &index) == MPI_SUCCESS;
                          });
  check_mpi(MPI_T_finalize());
  return has_component;
#else
  return true;
#endif
}

}  // namespace

Launch find_launch() {
  // Within a job, mpirun's tasks override Slurm's variables. MPI_LOCALNRANKS is set by MPICH's.
  const bool by_mpirun = is_set("OMPI_COMM_WORLD_SIZE") || is_set("MPI_LOCALNRANKS");
  const std::optional<int> rank = first_number_in(rank_variables);
  if (rank && descends_from_rank()) return {};
  if (!by_mpirun && is_in_slurm_step()) return slurm_step();
  if (!rank) return {};
  return {*rank,
          first_number_in(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}).value_or(*rank + 1),
          true};
}

void require_joined(const Launch& launch, int joined) {
  if (launch.tasks <= 1 || joined > 1) return;
  throw InputError(fmt::format(
      "{} tasks were started, but MPI finds each alone, so all would do the same work. Start "
      "filapol with the mpirun of the MPI that it was built with, or under Slurm with srun "
      "--mpi=pmix. For a single process, ask for one task.",
      launch.tasks));
}

bool comes_from_launcher(std::string_view entry) {
  const auto starts_it = [&](std::string_view start) { return entry.starts_with(start); };
  return std::ranges::any_of(job_variables, starts_it) ||
         std::ranges::any_of(rank_variables, starts_it) ||
         std::ranges::any_of(std::array{"OMPI_", "PMIX_", "PMI_", "SLURM_"}, starts_it);
}

void let_launcher_catch_up() {
  if (is_set("PRTE_LAUNCHED")) std::this_thread::sleep_for(std::chrono::milliseconds(100));
}

void start_mpi(int thread_level) {
  const std::vector<std::string> before = current_environment();
  std::unique_ptr<ScratchFolder> session_folder;
  if (!find_launch().is_managed || !mpi_speaks_to_manager()) {
    std::vector<std::string> own = before;
    if (std::ranges::any_of(job_variables, is_set) || std::ranges::any_of(rank_variables, is_set))
      std::erase_if(own, comes_from_launcher);
    restore_environment(own);
    prepare_lone_start();
    session_folder = lend_session_folder();
  }
  set_unless_set("OMPI_MCA_opal_signal", "");
  int support = 0;
  const int code = MPI_Init_thread(nullptr, nullptr, thread_level, &support);
  restore_environment(before);
  check_mpi(code);
}

}  // namespace filapol
