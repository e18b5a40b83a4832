filapol_layer(validation closed_form.cpp exact_membrane.cpp)
target_link_libraries(filapol_validation PUBLIC filapol_model PRIVATE Boost::headers)
