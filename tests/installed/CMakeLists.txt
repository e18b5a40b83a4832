# Built by the tests, outside the tree and against an installation.
cmake_minimum_required(VERSION 3.25)
project(filapol_host LANGUAGES CXX)

add_subdirectory(examples)

find_package(filapol 0.1 REQUIRED)
find_package(PkgConfig REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED)
pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET PETSc)
foreach(name host guest)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE filapol::filapol PkgConfig::PETSc MPI::MPI_CXX)
endforeach()
