filapol_layer(validation closed_form.cpp exact_membrane.cpp manufactured.cpp reference_tables.cpp)
target_link_libraries(filapol_validation PUBLIC filapol_io filapol_montecarlo filapol_solver PRIVATE Boost::headers)

file(GLOB tables CONFIGURE_DEPENDS reference/*.csv)
filapol_embed(filapol_validation reference ${tables})
