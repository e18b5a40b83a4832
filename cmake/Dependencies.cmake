# filapol_find(<target> <header> [<library>]) is for what comes, on some systems, with neither a CMake
# package nor a pkg-config file.
function(filapol_find target header)
  string(TOUPPER ${target} name)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN} REQUIRED)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE "${${name}_INCLUDE_DIR}")
  if(ARGN)
    find_library(${name}_LIBRARY ${ARGN} REQUIRED)
    target_link_libraries(${target} INTERFACE "${${name}_LIBRARY}")
  endif()
endfunction()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
include("${CMAKE_CURRENT_LIST_DIR}/Petsc.cmake")

# One process must not load two HDF5 libraries, and PETSc brings the MPI build.
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)

find_package(LAPACK REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)  # a request for 3.4 would refuse 5, which works too
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "filapol needs Eigen 3.4 or later, and ${Eigen3_DIR} has ${Eigen3_VERSION}.")
endif()
pkg_check_modules(NLopt REQUIRED IMPORTED_TARGET nlopt)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(cereal REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(Threads REQUIRED)
filapol_find(LAPACKE lapacke.h lapacke)
filapol_find(UDUNITS udunits2.h udunits2)
filapol_find(Random123 Random123/threefry.h)
