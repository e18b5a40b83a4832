# The module, as build/python/filapol, if Python's headers and pybind11 are there. The python3 on the
# PATH may see none of Debian's packages, so another is used only if Python_EXECUTABLE names it.
if(NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)  # only its headers are used
find_package(pybind11 2.10 QUIET CONFIG)
if(NOT Python_FOUND OR NOT pybind11_FOUND)
  message(STATUS "Python's headers or pybind11 were not found; building without the module")
  return()
endif()
math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
set(python_release "python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_minor})" PARENT_SCOPE)
set(Python_EXECUTABLE "${Python_EXECUTABLE}" PARENT_SCOPE)

set(package "${CMAKE_CURRENT_BINARY_DIR}/filapol")
file(MAKE_DIRECTORY "${package}")
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/interpreter" "${Python_EXECUTABLE}")  # for ./run
file(GLOB sources CONFIGURE_DEPENDS filapol/*.py filapol/*.pyi filapol/py.typed)
foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK "${source}" "${package}/${name}" SYMBOLIC)
endforeach()

Python_add_library(filapol_python MODULE WITH_SOABI core.cpp)
target_link_libraries(filapol_python PRIVATE filapol_api pybind11::headers)
filapol_compile_quickly(-O1 python)
add_dependencies(products filapol_python)

# It finds libfilapol within a wheel, or else in the prefix.
set(FILAPOL_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Python modules, within the prefix")
cmake_path(ABSOLUTE_PATH FILAPOL_PYTHON_DIR BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}"
           OUTPUT_VARIABLE modules)
file(RELATIVE_PATH up_to_library "${modules}/filapol" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(filapol_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}"
  INSTALL_RPATH "$ORIGIN/lib;$ORIGIN/${up_to_library}")
filapol_build_to_install(filapol_python COMPONENT python)
install(TARGETS filapol_python DESTINATION "${FILAPOL_PYTHON_DIR}/filapol" COMPONENT python)
install(FILES ${sources} DESTINATION "${FILAPOL_PYTHON_DIR}/filapol" COMPONENT python)
# `cmake --install --prefix` may yet change the prefix, so Python is asked about it only then.
install(CODE "
  execute_process(
    COMMAND [[${Python_EXECUTABLE}]] -B [[${CMAKE_CURRENT_SOURCE_DIR}/make_importable.py]]
            \"\${CMAKE_INSTALL_PREFIX}\" [[${FILAPOL_PYTHON_DIR}]]
    OUTPUT_VARIABLE link OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES \${link})" COMPONENT python)

# All that a wheel holds. Only a request for this component installs it.
set(in_wheel COMPONENT wheel EXCLUDE_FROM_ALL)
install(TARGETS filapol_python DESTINATION filapol ${in_wheel})
install(FILES ${sources} DESTINATION filapol ${in_wheel})
install(TARGETS filapol-worker DESTINATION filapol/lib/filapol ${in_wheel})
install(TARGETS filapol_api LIBRARY DESTINATION filapol/lib NAMELINK_SKIP ${in_wheel}
                            PUBLIC_HEADER DESTINATION filapol/include/filapol ${in_wheel})
