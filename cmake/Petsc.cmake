# Defines PkgConfig::PETSc and PkgConfig::SLEPc, and says what the PETSc that was found cannot do.
if(DEFINED ENV{PETSC_DIR})
  list(APPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}")
endif()
pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET PETSc>=3.18)
if(DEFINED ENV{SLEPC_DIR})
  list(APPEND CMAKE_PREFIX_PATH "$ENV{SLEPC_DIR}/$ENV{PETSC_ARCH}" "$ENV{SLEPC_DIR}")
endif()
pkg_search_module(SLEPc REQUIRED IMPORTED_TARGET slepc SLEPc)

find_file(petsc_configuration petscconf.h HINTS ${PETSc_INCLUDE_DIRS} NO_CACHE REQUIRED)
file(READ "${petsc_configuration}" petsc_macros)
if(petsc_macros MATCHES "#define PETSC_USE_(COMPLEX|64BIT_INDICES) "
   OR NOT petsc_macros MATCHES "#define PETSC_USE_REAL_DOUBLE ")
  message(FATAL_ERROR "filapol needs a PETSc with real double-precision scalars and 32-bit indices, "
                      "and that of ${petsc_configuration} is none. Set PETSC_DIR to another, and "
                      "configure with --fresh.")
endif()
if(NOT petsc_macros MATCHES "#define PETSC_HAVE_HYPRE ")
  message(STATUS "PETSc lacks hypre; large meshes will use its own GAMG")
endif()
if(NOT petsc_macros MATCHES "#define PETSC_HAVE_MUMPS ")
  message(STATUS "PETSc lacks MUMPS; each rank will factorise a whole matrix by its own LU")
endif()
