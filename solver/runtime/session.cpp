#include "solver/runtime/session.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <string_view>
#include <system_error>
#include <thread>
#include <utility>

#include <dlfcn.h>

namespace filapol {
namespace {

constexpr std::array launcher_marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",  "PMI_RANK",
                                    "SLURM_JOB_ID",         "PBS_JOBID",  "LSB_JOBID",
                                    "PE_HOSTFILE",          "FLUX_JOB_ID"};

/// Spares a process that no launcher started the parts of Open MPI that it has no use for. Settings
/// that the user has made stay as they are.
void prepare_lone_start() {
  constexpr std::array<std::array<const char*, 2>, 5> settings{{
      // The daemon and the search for network hardware take most of a second.
      {"OMPI_MCA_ess_singleton_isolated", "1"},
      {"OMPI_MCA_pml", "ob1"},
      {"OMPI_MCA_btl", "self"},
      // Without the daemon, all processes get the same session folder. One that ends would remove
      // it under one that is starting, which then aborts.
      {"OMPI_MCA_orte_create_session_dirs", "0"},
      // The search for graphics cards opens and closes every X display, which ends a virtual one
      // that another run has just started.
      {"HWLOC_COMPONENTS", "-gl"},
  }};
  for (const auto& [name, value] : settings) {
    if (setenv(name, value, /*overwrite=*/0) != 0) {
      throw std::system_error(errno, std::generic_category(), "setenv");
    }
  }
}

/// Our dense matrices are too small for OpenBLAS's threads, which would only spin.
void keep_blas_on_one_thread() {
  if (std::getenv("OPENBLAS_NUM_THREADS") != nullptr) return;
  if (void* set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(set_threads)(1);
}

void start_mpi() {
  if (!under_launcher()) prepare_lone_start();
  int support = 0;  // other threads compute, but never call MPI
  check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &support));
}

// At the program's exit there is nobody to tell of a failure.
void end_mpi() {
  int ended = 0;
  if (MPI_Finalized(&ended) == MPI_SUCCESS && ended == 0) static_cast<void>(MPI_Finalize());
}

/// PETSc works on a copy of each communicator, which it makes anew whenever no object holds it.
petsc::Vector keep_communicator() { return petsc::Bridge(0).vector(); }

std::string with_prefix(const std::string& option) {
  constexpr std::array<std::string_view, 8> solver_families{
      "-ksp_", "-pc_", "-mat_", "-sub_", "-mg_", "-redundant_", "-snes_", "-ts_"};
  const auto matches = [&](std::string_view family) { return option.starts_with(family); };
  if (std::ranges::none_of(solver_families, matches)) return option;
  return "-" + (petsc::options_prefix + option.substr(1));
}

}  // namespace

bool under_launcher() {
  return std::ranges::any_of(launcher_marks,
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

bool comes_from_launcher(std::string_view entry) {
  const auto starts_it = [&](std::string_view start) { return entry.starts_with(start); };
  return std::ranges::any_of(launcher_marks, starts_it) ||
         std::ranges::any_of(std::array{"OMPI_", "PMIX_", "PMI_", "SLURM_"}, starts_it);
}

Session::Session() {
  keep_blas_on_one_thread();
  start_mpi();
  check_mpi(MPI_Comm_dup(MPI_COMM_WORLD, &failures_));
}

// A destructor has no way to report a failure, and the results are safe by now.
Session::~Session() {
  keeper_ = {};
  if (petsc_started_) static_cast<void>(PetscFinalize());
  static_cast<void>(MPI_Comm_free(&failures_));
  static_cast<void>(MPI_Finalize());
}

void Session::start_petsc(const std::vector<std::string>& options) {
  arguments_ = {"filapol", "-no_signal_handler"};
  std::ranges::transform(options, std::back_inserter(arguments_), with_prefix);
  for (std::string& argument : arguments_) argument_pointers_.push_back(argument.data());
  argument_pointers_.push_back(nullptr);
  int count = int(arguments_.size());
  char** pointers = argument_pointers_.data();

  petsc::check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  petsc::check(PetscInitialize(&count, &pointers, nullptr, nullptr));
  petsc_started_ = true;
  PETSC_STDOUT = stderr;
  keeper_ = keep_communicator();
  for (const auto start : {MatInitializePackage, PCInitializePackage, KSPInitializePackage})
    petsc::check(start());
}

bool Session::all_have_failed() const {
  using namespace std::chrono_literals;
  MPI_Request barrier = MPI_REQUEST_NULL;
  if (MPI_Ibarrier(failures_, &barrier) != MPI_SUCCESS) return false;
  for (auto waited = 0ms; waited < 5s; waited += 1ms) {
    int arrived = 0;
    if (MPI_Test(&barrier, &arrived, MPI_STATUS_IGNORE) != MPI_SUCCESS) return false;
    if (arrived != 0) return true;
    std::this_thread::sleep_for(1ms);
  }
  return false;
}

void Session::abort(int status) const { check_mpi(MPI_Abort(failures_, status)); }

std::vector<std::string> Session::unused_options() const {
  if (!petsc_started_) return {};
  std::vector<std::string> unused;
  const std::string prefix = std::string("-") + petsc::options_prefix;
  for (const std::string& argument : arguments_) {
    // PETSc reads the -options_ family only as it shuts down.
    if (!petsc::is_option_name(argument) || argument.starts_with("-options_")) continue;
    PetscBool used = PETSC_FALSE;
    petsc::check(PetscOptionsUsed(nullptr, argument.substr(1).c_str(), &used));
    if (used == PETSC_TRUE) continue;
    unused.push_back(argument.starts_with(prefix) ? "-" + argument.substr(prefix.size())
                                                  : argument);
  }
  return unused;
}

GuestSession::GuestSession() {
  int started = 0;
  int ended = 0;
  check_mpi(MPI_Initialized(&started));
  check_mpi(MPI_Finalized(&ended));
  if (ended != 0)
    throw std::runtime_error(
        "MPI has ended. Call filapol before MPI_Finalize, or PetscFinalize if that ends MPI.");
  if (started == 0) {
    start_mpi();
    if (std::atexit(end_mpi) != 0) throw std::bad_alloc();
  }

  PetscBool running = PETSC_FALSE;
  petsc::check(PetscInitialized(&running));
  if (running == PETSC_FALSE) {
    hosts_world_ = std::exchange(PETSC_COMM_WORLD, MPI_COMM_SELF);
    petsc::check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    petsc::check(PetscInitializeNoArguments());
    started_petsc_ = true;
  }
  petsc::check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  keeper_ = keep_communicator();
}

// A destructor has no way to report a failure.
GuestSession::~GuestSession() {
  keeper_ = {};
  static_cast<void>(PetscPopErrorHandler());
  if (!started_petsc_) return;
  static_cast<void>(PetscFinalize());
  PETSC_COMM_WORLD = hosts_world_;
}

}  // namespace filapol
