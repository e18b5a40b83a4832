filapol_layer(mesh axis.cpp grading.cpp mesh.cpp)
target_link_libraries(filapol_mesh PUBLIC filapol_model PRIVATE Boost::headers)
