#include "solver/runtime/guest.h"

#include <cstdlib>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>

#include <unistd.h>

#include "solver/runtime/launch.h"
#include "system/environment.h"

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

using OptionValues = std::map<std::string, std::optional<std::string>>;

OptionValues options_in(PetscOptions database) {
  OptionValues options;
  for (const std::string& word : petsc::all_options(database)) {
    const char* value = nullptr;
    PetscBool is_set = PETSC_FALSE;
    if (petsc::is_option_name(word))
      petsc::check(PetscOptionsFindPair(database, nullptr, word.c_str(), &value, &is_set));
    if (is_set == PETSC_TRUE)
      options[word] = value != nullptr ? std::optional<std::string>(value) : std::nullopt;
  }
  return options;
}

void set_options(const OptionValues& options) {
  for (const auto& [name, value] : options)
    petsc::check(PetscOptionsSetValue(nullptr, name.c_str(), value ? value->c_str() : nullptr));
}

/// PETSc acts on its options when it starts and ends, and then erases them. So this hides the
/// host's options while `job` runs, and restores them afterwards.
void with_options_set_aside(const std::function<void()>& job) {
  petsc::check(PetscOptionsSetValue(nullptr, "-filapol_guest", nullptr));  // makes their table
  petsc::check(PetscOptionsClearValue(nullptr, "-filapol_guest"));
  const OptionValues options = options_in(nullptr);
  petsc::check(PetscOptionsClear(nullptr));
  job();
  set_options(options);
}

/// Of the options in the environment and in PETSc's own files, only those with our prefix are
/// taken. The others are meant for the host, and one such as -fp_trap would end it.
void start_petsc_as_guest(int count, char** arguments) {
  const std::vector<std::string> environment = current_environment();
  restore_environment(petsc::without_options(environment));
  const PetscErrorCode started = PetscInitialize(&count, &arguments, nullptr, nullptr);
  restore_environment(environment);
  petsc::check(started);
  petsc::check(PetscOptionsClear(nullptr));

  PetscOptions offered = nullptr;
  petsc::check(PetscOptionsCreate(&offered));
  const std::unique_ptr<PetscOptions, decltype(&PetscOptionsDestroy)> owner(&offered,
                                                                            PetscOptionsDestroy);
  petsc::check(PetscOptionsInsert(offered, nullptr, nullptr, nullptr));
  OptionValues ours = options_in(offered);
  std::erase_if(ours, [](const auto& option) {
    return !option.first.substr(1).starts_with(petsc::options_prefix);
  });
  set_options(ours);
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
  with_options_set_aside([&] { start_petsc_as_guest(int(words_.size()), arguments_.data()); });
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
