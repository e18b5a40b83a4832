# The program looks for the plug-in and its scripts in lib/filapol, beside or above itself.
set(plugin_folder "${PROJECT_BINARY_DIR}/lib/filapol")
file(MAKE_DIRECTORY "${plugin_folder}")
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/pipelines" "${plugin_folder}/pipelines" SYMBOLIC)

include("${PROJECT_SOURCE_DIR}/cmake/Catalyst.cmake")
if(TARGET ParaView::Catalyst)
  add_library(filapol_catalyst MODULE catalyst/catalyst.cpp)
  target_include_directories(filapol_catalyst PRIVATE "${PROJECT_BINARY_DIR}/layers/insitu")
  target_link_libraries(filapol_catalyst PRIVATE ParaView::Catalyst)
  set_target_properties(filapol_catalyst PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${plugin_folder}")
  filapol_compile_quickly(-O1 catalyst)
  add_dependencies(filapol filapol_catalyst)
endif()
