filapol_layer(io
  case_file.cpp
  case_text.cpp
  checkpoint.cpp
  csv.cpp
  descriptor.cpp
  digits.cpp
  document.cpp
  hdf5.cpp
  present.cpp
  present_parameters.cpp
  present_estimates.cpp
  present_simulation.cpp
  present_steady.cpp
  quantity.cpp
  result_file.cpp
  result_folder.cpp
  save.cpp
  settings.cpp
  summary.cpp
  text.cpp
  text_file.cpp
  xdmf.cpp)
target_link_libraries(filapol_io
  PUBLIC filapol_model nlohmann_json::nlohmann_json
  PRIVATE HDF5::HDF5 MPI::MPI_CXX PkgConfig::UDUNITS tomlplusplus::tomlplusplus)
target_compile_definitions(filapol_io PRIVATE FILAPOL_VERSION="${PROJECT_VERSION}")

file(GLOB cases CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/cases/*.toml")
filapol_embed(filapol_io cases ${cases})
