cmake_minimum_required(VERSION 3.25)
project(filapol VERSION 0.1.0 LANGUAGES C CXX)

option(FILAPOL_BUILD_TESTS "Build the tests" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 sees overlapping copies and uninitialised members in correct std::string code.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/Layer.cmake)

add_subdirectory(model)
add_subdirectory(mesh)
add_subdirectory(solver)
add_subdirectory(montecarlo)
add_subdirectory(io)
add_subdirectory(validation)
add_subdirectory(app)

if(FILAPOL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
