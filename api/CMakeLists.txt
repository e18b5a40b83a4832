# libfilapol holds the layers, and shows only what filapol.h declares.
filapol_layer(api SHARED filapol.cpp)
target_link_libraries(filapol_api PRIVATE filapol_validation)
target_link_options(filapol_api PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_features(filapol_api INTERFACE cxx_std_17)
set_target_properties(filapol_api PROPERTIES
  OUTPUT_NAME filapol EXPORT_NAME filapol SOVERSION 1
  PUBLIC_HEADER "${CMAKE_CURRENT_SOURCE_DIR}/filapol.h")
filapol_compile_quickly(filapol_api)
