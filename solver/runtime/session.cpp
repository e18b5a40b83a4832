#include "solver/runtime/session.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <string_view>
#include <thread>

namespace filapol {
namespace {

std::string with_prefix(const std::string& option) {
  constexpr std::array<std::string_view, 9> solver_families{
      "-ksp_", "-pc_", "-mat_", "-sub_", "-mg_", "-redundant_", "-snes_", "-ts_", "-eps_"};
  const auto matches = [&](std::string_view family) { return option.starts_with(family); };
  if (std::ranges::none_of(solver_families, matches)) return option;
  return "-" + (petsc::options_prefix + option.substr(1));
}

}  // namespace

Session::Session() {
  start_mpi(MPI_THREAD_FUNNELED);  // other threads compute, but never call MPI
  check_mpi(MPI_Comm_dup(MPI_COMM_WORLD, &failures_));
}

// A destructor has no way to report a failure, and the results are safe by now.
Session::~Session() {
  communicator_.reset();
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
  communicator_.emplace();
  for (const auto start :
       {VecInitializePackage, MatInitializePackage, PCInitializePackage, KSPInitializePackage})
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
    std::array users{double(petsc::is_used(argument))};
    Communicator::world().sum(users);
    if (users[0] > 0) continue;
    unused.push_back(argument.starts_with(prefix) ? "-" + argument.substr(prefix.size())
                                                  : argument);
  }
  return unused;
}

}  // namespace filapol
