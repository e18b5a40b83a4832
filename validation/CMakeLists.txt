filapol_layer(validation
  closed_form.cpp
  convergence.cpp
  evolution_checks.cpp
  exact_membrane.cpp
  experiment.cpp
  manufactured.cpp
  monte_carlo_checks.cpp
  paper_claims.cpp
  paper_figures.cpp
  reference_tables.cpp
  solver_checks.cpp
  validation.cpp)
target_link_libraries(filapol_validation PUBLIC filapol_io filapol_montecarlo filapol_solver PRIVATE Boost::headers)

file(GLOB tables CONFIGURE_DEPENDS reference/*.csv)
filapol_embed(filapol_validation reference ${tables})
filapol_compile_quickly(filapol_validation)
