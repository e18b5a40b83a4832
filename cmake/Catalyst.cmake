# Defines ParaView::Catalyst if ParaView's headers and libraries are installed. Debian's
# find_package(ParaView) wants Qt and misses targets, so they are found one by one. The newest
# version is taken, unless PARAVIEW_INCLUDE_DIR names the folder of another.
set(patterns ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH})
list(TRANSFORM patterns APPEND "/include/paraview-*")
file(GLOB header_folders ${patterns})
list(SORT header_folders COMPARE NATURAL ORDER DESCENDING)
find_path(PARAVIEW_INCLUDE_DIR vtkCPProcessor.h HINTS ${header_folders})
pkg_check_modules(EmbeddedPython QUIET python3-embed)
if(NOT PARAVIEW_INCLUDE_DIR MATCHES "paraview-([0-9.]+)/?$" OR NOT EmbeddedPython_FOUND)
  message(STATUS "ParaView's headers or libpython were not found; building without --catalyst")
  return()
endif()
set(paraview_version ${CMAKE_MATCH_1})

set(libraries "")
foreach(name PVCatalyst PVPythonCatalyst PythonInterpreter CommonDataModel CommonCore sys)
  find_library(library_${name} vtk${name}-pv${paraview_version} NO_CACHE)
  if(NOT library_${name})
    message(STATUS "ParaView ${paraview_version} lacks vtk${name}; building without --catalyst")
    return()
  endif()
  list(APPEND libraries "${library_${name}}")
endforeach()

add_library(ParaView::Catalyst INTERFACE IMPORTED)
target_include_directories(ParaView::Catalyst INTERFACE "${PARAVIEW_INCLUDE_DIR}")
# ParaView's libraries leave Python's symbols for their host to provide.
target_link_libraries(ParaView::Catalyst INTERFACE ${libraries}
  -Wl,--push-state,--no-as-needed ${EmbeddedPython_LINK_LIBRARIES} -Wl,--pop-state)
