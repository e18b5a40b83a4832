find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# The code under test is optimised. The tests need only compile fast.
add_compile_options(-O0)
set(CMAKE_POSITION_INDEPENDENT_CODE OFF)  # so that all can share one precompiled header

add_library(handicaps MODULE support/handicaps.cpp)
target_link_libraries(handicaps PRIVATE PkgConfig::PETSc MPI::MPI_CXX)
add_library(deadly_job MODULE support/deadly_job.cpp)
set_target_properties(handicaps deadly_job PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(test_support STATIC support/files.cpp support/program.cpp)
target_include_directories(test_support PUBLIC "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(test_support PUBLIC filapol_io_report nlohmann_json::nlohmann_json PkgConfig::PETSc GTest::gmock rapidcheck)
target_compile_definitions(test_support PUBLIC
  FILAPOL_PROGRAM="$<TARGET_FILE:filapol>" FILAPOL_SOURCE="${PROJECT_SOURCE_DIR}"
  FILAPOL_HANDICAPS="$<TARGET_FILE:handicaps>" FILAPOL_DEADLY_JOB="$<TARGET_FILE:deadly_job>"
  FILAPOL_FLAGS="${CMAKE_CXX_FLAGS}")
target_precompile_headers(test_support PRIVATE
  <filesystem> <gmock/gmock.h> <fmt/format.h> <nlohmann/json.hpp> <rapidcheck.h>)

function(add_suite name)
  cmake_parse_arguments(suite "" "" "FOLDERS;SOURCES;LINK" ${ARGN})
  list(TRANSFORM suite_FOLDERS APPEND "/*_test.cpp")
  file(GLOB sources CONFIGURE_DEPENDS ${suite_FOLDERS})
  add_executable(${name} ${sources} ${suite_SOURCES})
  target_link_libraries(${name} PRIVATE test_support ${suite_LINK})
  target_precompile_headers(${name} REUSE_FROM test_support)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60)
endfunction()

# These run inside an MPI session. The commands get a program of their own, since a process that
# has started MPI cannot start mpirun.
add_suite(library_tests FOLDERS model text mesh exact montecarlo solver fitting studies io frontend validation
  SOURCES support/main.cpp support/random_cases.cpp support/random_networks.cpp LINK filapol_frontend)
add_suite(command_tests FOLDERS app LINK GTest::gtest_main)
add_dependencies(command_tests filapol filapol_api handicaps deadly_job)

if(TARGET filapol_python)
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS python_tests)
    cmake_path(GET file STEM name)
    add_test(NAME Python.${name} COMMAND "${Python_EXECUTABLE}" -B -m pytest -q -p no:cacheprovider "${file}")
    # They are among the longest, and so start first.
    set_tests_properties(Python.${name} PROPERTIES COST 30 ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  endforeach()
endif()

# Compiled here too, so that the checks see them.
file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/include")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/api" "${CMAKE_CURRENT_BINARY_DIR}/include/filapol" SYMBOLIC)
add_library(outside_programs OBJECT
  fuzz/parsers.cpp installed/host.cpp installed/guest.cpp
  "${PROJECT_SOURCE_DIR}/examples/slow_cytosol.cpp")
set_target_properties(outside_programs PROPERTIES UNITY_BUILD OFF)
target_include_directories(outside_programs PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/include")
target_link_libraries(outside_programs PRIVATE filapol_io_input PkgConfig::PETSc MPI::MPI_CXX)
