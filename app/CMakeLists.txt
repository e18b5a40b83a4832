filapol_layer(app
  checkpoints.cpp
  collect_bulk.cpp
  command_line.cpp
  console.cpp
  converge.cpp
  evolve.cpp
  exact.cpp
  interrupt.cpp
  progress.cpp
  run.cpp
  show.cpp
  simulate.cpp
  solve.cpp
  sweep.cpp
  sweep_records.cpp
  validate.cpp
  watcher.cpp)
target_link_libraries(filapol_app PUBLIC filapol_insitu filapol_io filapol_solver filapol_validation
                                  PRIVATE CLI11::CLI11)

add_executable(filapol main.cpp)
target_link_libraries(filapol PRIVATE filapol_app)
set_target_properties(filapol PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
filapol_compile_quickly(filapol_app)
if(TARGET filapol_catalyst)
  add_dependencies(filapol filapol_catalyst)
endif()
