filapol_layer(solver
  balance.cpp
  bin_means.cpp
  communicator.cpp
  discretisation.cpp
  error_control.cpp
  extrapolation.cpp
  interval_response.cpp
  ladder.cpp
  layout.cpp
  level.cpp
  linear_system.cpp
  measure.cpp
  petsc.cpp
  resample.cpp
  session.cpp
  steady.cpp
  sweep.cpp
  target.cpp
  workers.cpp)
target_link_libraries(filapol_solver
  PUBLIC filapol_mesh MPI::MPI_CXX
  PRIVATE PkgConfig::PETSc Boost::headers)
