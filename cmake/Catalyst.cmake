# Defines ParaView::Catalyst if ParaView 5.11 is installed. Debian's find_package(ParaView) wants Qt
# and misses targets, so the libraries are found one by one.
set(paraview_version 5.11)
find_path(PARAVIEW_INCLUDE_DIR vtkCPProcessor.h PATH_SUFFIXES paraview-${paraview_version})
find_library(PARAVIEW_PYTHON_LIBRARY python3.11)
if(NOT PARAVIEW_INCLUDE_DIR OR NOT PARAVIEW_PYTHON_LIBRARY)
  message(STATUS "ParaView ${paraview_version} was not found; building without --catalyst")
  return()
endif()

add_library(ParaView::Catalyst INTERFACE IMPORTED)
target_include_directories(ParaView::Catalyst INTERFACE "${PARAVIEW_INCLUDE_DIR}")
foreach(name PVCatalyst PVPythonCatalyst PythonInterpreter CommonDataModel CommonCore sys)
  find_library(PARAVIEW_${name}_LIBRARY vtk${name}-pv${paraview_version} REQUIRED)
  target_link_libraries(ParaView::Catalyst INTERFACE "${PARAVIEW_${name}_LIBRARY}")
endforeach()
# ParaView's libraries leave Python's symbols for their host to provide.
target_link_libraries(ParaView::Catalyst INTERFACE
  -Wl,--push-state,--no-as-needed "${PARAVIEW_PYTHON_LIBRARY}" -Wl,--pop-state)
