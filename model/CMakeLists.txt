filapol_layer(model
  admissibility.cpp
  compartments.cpp
  design.cpp
  groups.cpp
  observables.cpp
  specification.cpp
  warnings.cpp)
target_link_libraries(filapol_model PUBLIC fmt::fmt)
