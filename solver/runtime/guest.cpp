#include "solver/runtime/guest.h"

#include <cstdlib>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>

#include <unistd.h>

#include "solver/runtime/launch.h"

namespace filapol {
namespace {

bool mpi_has_ended() {
  int ended = 0;
  return MPI_Finalized(&ended) != MPI_SUCCESS || ended != 0;
}

/// Finalises MPI at exit, except in a forked child, which shares its parent's connections.
void end_mpi_at_exit() {
  static const pid_t starter = getpid();
  const auto end = [] {
    if (getpid() == starter && !mpi_has_ended())
      static_cast<void>(MPI_Finalize());  // there is nobody left to tell of a failure
  };
  if (std::atexit(end) != 0) throw std::bad_alloc();
}

/// PETSc acts on its options when it starts and ends, and then erases them. So this hides the
/// host's options while `job` runs, and restores them afterwards.
void with_options_set_aside(const std::function<void()>& job) {
  petsc::check(PetscOptionsSetValue(nullptr, "-filapol_guest", nullptr));  // makes their table
  petsc::check(PetscOptionsClearValue(nullptr, "-filapol_guest"));
  std::map<std::string, std::optional<std::string>> options;
  for (const std::string& word : petsc::all_options()) {
    const char* value = nullptr;
    PetscBool is_set = PETSC_FALSE;
    if (petsc::is_option_name(word))
      petsc::check(PetscOptionsFindPair(nullptr, nullptr, word.c_str(), &value, &is_set));
    if (is_set == PETSC_TRUE)
      options[word] = value != nullptr ? std::optional<std::string>(value) : std::nullopt;
  }
  petsc::check(PetscOptionsClear(nullptr));
  job();
  for (const auto& [name, value] : options)
    petsc::check(PetscOptionsSetValue(nullptr, name.c_str(), value ? value->c_str() : nullptr));
}

}  // namespace

void require_mpi() {
  if (mpi_has_ended())
    throw std::runtime_error(
        "MPI has ended. Call filapol before MPI_Finalize, or PetscFinalize if that ends MPI.");
  int started = 0;
  check_mpi(MPI_Initialized(&started));
  if (started != 0) return;
  start_mpi(MPI_THREAD_MULTIPLE);  // the host may come to use it too, in any way
  end_mpi_at_exit();
}

bool GuestPetsc::is_needed() {
  PetscBool running = PETSC_FALSE;
  petsc::check(PetscInitialized(&running));
  return running == PETSC_FALSE;
}

GuestPetsc::GuestPetsc() : hosts_world_(std::exchange(PETSC_COMM_WORLD, MPI_COMM_SELF)) {
  MPI_Errhandler hosts_handler = MPI_ERRHANDLER_NULL;
  check_mpi(MPI_Comm_get_errhandler(MPI_COMM_SELF, &hosts_handler));
  const std::unique_ptr<MPI_Errhandler, int (*)(MPI_Errhandler*)> owner(&hosts_handler,
                                                                        MPI_Errhandler_free);
  with_options_set_aside([] {
    petsc::check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    petsc::check(PetscInitializeNoArguments());
    petsc::check(PetscOptionsClearValue(nullptr, "-no_signal_handler"));
  });
  MPI_Comm kept = MPI_COMM_NULL;  // kept between calls, and freed by PetscFinalize
  petsc::check(PetscCommDuplicate(MPI_COMM_SELF, &kept, nullptr));
  check_mpi(MPI_Comm_set_errhandler(MPI_COMM_SELF, hosts_handler));
}

GuestPetsc::~GuestPetsc() {
  try {
    if (!is_needed() && !mpi_has_ended())
      with_options_set_aside([] { petsc::check(PetscFinalize()); });
  } catch (const std::exception&) {
    // A destructor has no way to report a failure.
  }
  PETSC_COMM_WORLD = hosts_world_;
}

GuestSettings::GuestSettings() {
  petsc::check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
}

// It fails only if there is no handler to remove.
GuestSettings::~GuestSettings() { static_cast<void>(PetscPopErrorHandler()); }

}  // namespace filapol
