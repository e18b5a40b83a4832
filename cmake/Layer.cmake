# filapol_layer(<folder> [SHARED] <source>...) makes the current folder the library filapol_<folder>.
#
# Headers are included as "<folder>/file.h", through a directory that holds a link to this folder
# and nothing else. So a layer can include only from the layers that it links.
function(filapol_layer folder)
  set(view "${PROJECT_BINARY_DIR}/layers/${folder}")
  file(MAKE_DIRECTORY "${view}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${view}/${folder}" SYMBOLIC)
  if(NOT "SHARED" IN_LIST ARGN)
    list(PREPEND ARGN STATIC)
  endif()
  add_library(filapol_${folder} ${ARGN})
  target_include_directories(filapol_${folder} PUBLIC "$<BUILD_INTERFACE:${view}>")
endfunction()

# For a target without inner loops, which full optimisation would only make slow to build.
function(filapol_compile_quickly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()
