// A program that runs MPI, and with an argument PETSc too, before and after it calls filapol.
#include <iostream>
#include <stdexcept>

#include <filapol/filapol.h>
#include <petscsys.h>

int main(int argc, char** argv) {
  const bool with_petsc = argc > 1;
  int rank = 0;
  if (MPI_Init(&argc, &argv) != 0 || MPI_Comm_rank(MPI_COMM_WORLD, &rank) != 0) return 1;
  if (with_petsc && PetscInitializeNoArguments() != 0) return 1;

  if (rank == 0) {  // the others take no part
    filapol::v1::Parameters cell = filapol::v1::load_case("crowded");
    std::cout << filapol::v1::solve(cell).observables.at("polarization").value << '\n';
    const filapol::v2::Result rod =
        filapol::v2::solve(filapol::v2::load_case("pom1"), {.membrane_scan = {0}, .blur = 0.1});
    std::cout << "the rod ends at " << rod.x.back() << ", and shows "
              << rod.membrane_scan.density.at(0) << '\n';
    try {
      cell.k_FB = -1;
      filapol::v1::solve(cell);
    } catch (const std::invalid_argument& error) {
      std::cout << error.what() << '\n';
    }
  }

  if (!with_petsc && PetscInitializeNoArguments() != 0) return 1;
  int ranks = 0;
  if (MPI_Comm_size(PETSC_COMM_WORLD, &ranks) != 0) return 1;
  if (rank == 0) std::cout << "PETSc has " << ranks << " ranks\n";
  return PetscFinalize() + MPI_Finalize();
}
