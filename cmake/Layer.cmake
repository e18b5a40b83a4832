# filapol_layer(<folder> [SHARED] USES <folder>... PUBLIC <library>... PRIVATE <library>...)
# makes the sources of a folder, but for a main.cpp, the library filapol_<folder>, with _ for /.
#
# Headers are included as "<folder>/file.h", through a directory that holds a link to this folder
# and nothing else. So a layer can include only from the layers that it uses.
function(filapol_layer folder)
  cmake_parse_arguments(layer SHARED "" "USES;PUBLIC;PRIVATE" ${ARGN})
  string(REPLACE / _ name "${folder}")
  set(view "${PROJECT_BINARY_DIR}/layers/${name}")
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY "${view}/${parent}")
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${view}/${folder}" SYMBOLIC)

  list(TRANSFORM layer_USES REPLACE / _)
  list(TRANSFORM layer_USES PREPEND filapol_)
  foreach(used IN LISTS layer_USES)
    if(NOT TARGET ${used})
      message(FATAL_ERROR "${folder} may not use ${used}, which does not stand above it")
    endif()
  endforeach()
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${folder}/*.cpp")
  list(REMOVE_ITEM sources "${folder}/main.cpp")
  if(layer_SHARED)
    add_library(filapol_${name} SHARED ${sources})
    target_link_libraries(filapol_${name} PRIVATE ${layer_USES})
  else()
    add_library(filapol_${name} STATIC ${sources})
    target_link_libraries(filapol_${name} PUBLIC ${layer_USES} ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
  endif()
  target_include_directories(filapol_${name} PUBLIC "$<BUILD_INTERFACE:${view}>")
  # In one piece, since most of the time goes on the templates that its sources share.
  set_target_properties(filapol_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# For layers without inner loops, which full optimisation would only make slow to build.
function(filapol_compile_quickly level)
  foreach(name IN LISTS ARGN)
    target_compile_options(filapol_${name} PRIVATE $<$<CONFIG:Release>:${level}>)
  endforeach()
endfunction()

# Of a template that several layers instantiate, the linker keeps the first copy. So this puts the
# numerical layers, which are optimised most, first.
function(filapol_link_fastest_first)
  foreach(target IN LISTS ARGN)
    foreach(name solver_linear solver_steady solver_scheme mesh solver_dynamics solver_transient
                 solver_stability montecarlo model fitting)
      target_sources(${target} PRIVATE $<TARGET_OBJECTS:filapol_${name}>)
    endforeach()
  endforeach()
endfunction()
