filapol_layer(solver
  balance.cpp
  communicator.cpp
  discretisation.cpp
  error_control.cpp
  extrapolation.cpp
  interval_response.cpp
  layout.cpp
  level.cpp
  linear_system.cpp
  measure.cpp
  petsc.cpp
  resample.cpp
  session.cpp
  steady.cpp)
target_link_libraries(filapol_solver
  PUBLIC filapol_mesh MPI::MPI_CXX
  PRIVATE PkgConfig::PETSc Boost::headers)
