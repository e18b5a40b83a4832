cmake_minimum_required(VERSION 3.25)
project(filapol VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Solver for filament-mediated cell polarization")

option(FILAPOL_BUILD_TESTS "Build the tests" OFF)
option(FILAPOL_BUILD_FUZZER "Build the fuzzer, with Clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 sees overlapping copies and uninitialised members in correct std::string code.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/Layer.cmake)

# The layers. Each sees the headers of those that it USES, and of theirs, which must stand above it.
filapol_layer(model            PUBLIC fmt::fmt Boost::headers)
filapol_layer(system)
filapol_layer(mesh             USES model)
filapol_layer(exact            USES model)
filapol_layer(montecarlo       USES model PRIVATE Threads::Threads Random123)
filapol_layer(solver/runtime   USES model system PUBLIC MPI::MPI_CXX PkgConfig::PETSc Threads::Threads)
filapol_layer(solver/scheme    USES mesh solver/runtime)
filapol_layer(solver/linear    USES solver/scheme PUBLIC Eigen3::Eigen PRIVATE LAPACKE LAPACK::LAPACK)
filapol_layer(solver/steady    USES solver/linear)
filapol_layer(solver/transient USES solver/steady PRIVATE LAPACKE)
filapol_layer(fitting          USES solver/transient PRIVATE PkgConfig::NLopt)
filapol_layer(text             USES model system PRIVATE Iconv::Iconv)
filapol_layer(studies          USES exact montecarlo fitting text PRIVATE cereal::cereal)
filapol_layer(io/input         USES text PRIVATE tomlplusplus::tomlplusplus UDUNITS)
filapol_layer(io/store         USES studies io/input PRIVATE nlohmann_json::nlohmann_json HDF5::HDF5)
filapol_layer(io/report        USES io/store)
filapol_layer(validation       USES io/report)
filapol_layer(frontend         USES validation)
filapol_layer(insitu           USES model PRIVATE ${CMAKE_DL_LIBS})
filapol_layer(app              USES frontend insitu PRIVATE CLI11::CLI11)
filapol_layer(api SHARED       USES frontend)

filapol_compile_quickly(system fitting text studies io_input io_store io_report validation frontend
                        insitu app api)
target_compile_options(filapol_montecarlo PRIVATE -fno-math-errno)
target_compile_options(filapol_solver_linear PRIVATE -fopenmp-simd)
target_compile_definitions(filapol_solver_linear PUBLIC EIGEN_USE_BLAS)
target_compile_definitions(filapol_studies PRIVATE FILAPOL_VERSION="${PROJECT_VERSION}")
filapol_embed(filapol_io_input cases cases/*.toml)
filapol_embed(filapol_io_report style io/report/report.css)
filapol_embed(filapol_validation reference validation/reference/*.csv)

add_executable(filapol app/main.cpp)
target_link_libraries(filapol PRIVATE filapol_app)
add_subdirectory(insitu)

# libfilapol holds the layers, and shows only what filapol.h declares.
target_link_options(filapol_api PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_features(filapol_api INTERFACE cxx_std_17)
set_target_properties(filapol_api PROPERTIES
  OUTPUT_NAME filapol EXPORT_NAME filapol SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY api
  PUBLIC_HEADER "${PROJECT_SOURCE_DIR}/api/filapol.h;${PROJECT_SOURCE_DIR}/api/v1_v2.h")
add_executable(filapol-worker api/main.cpp)
target_link_libraries(filapol-worker PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(filapol-worker PROPERTIES RUNTIME_OUTPUT_DIRECTORY api/filapol)
add_dependencies(filapol_api filapol-worker)

filapol_link_fastest_first(filapol filapol_api)

add_custom_target(products)  # all that is installed
add_dependencies(products filapol filapol_api)
include(cmake/Install.cmake)
add_subdirectory(python)
include(cmake/Packages.cmake)

if(FILAPOL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FILAPOL_BUILD_FUZZER)
  add_executable(fuzz_parsers tests/fuzz/parsers.cpp)
  target_link_libraries(fuzz_parsers PRIVATE filapol_io_input -fsanitize=fuzzer)
endif()
