filapol_layer(io
  case_file.cpp
  case_text.cpp
  checkpoint.cpp
  csv.cpp
  delimited.cpp
  descriptor.cpp
  digits.cpp
  document.cpp
  evolution_figures.cpp
  figure.cpp
  frames.cpp
  gnuplot.cpp
  hdf5.cpp
  headings.cpp
  labels.cpp
  listing.cpp
  plot_axis.cpp
  points_table.cpp
  present.cpp
  present_checks.cpp
  present_estimates.cpp
  present_parameters.cpp
  present_series.cpp
  present_simulation.cpp
  present_steady.cpp
  quantity.cpp
  ranges.cpp
  remarks.cpp
  report.cpp
  result_file.cpp
  result_folder.cpp
  save.cpp
  settings.cpp
  spool.cpp
  steady_figures.cpp
  subprocess.cpp
  summary.cpp
  sweep_figures.cpp
  text.cpp
  text_file.cpp
  tidy_table.cpp
  units.cpp
  xdmf.cpp)
target_link_libraries(filapol_io
  PUBLIC filapol_model nlohmann_json::nlohmann_json
  PRIVATE HDF5::HDF5 MPI::MPI_CXX PkgConfig::UDUNITS tomlplusplus::tomlplusplus)
target_compile_definitions(filapol_io PRIVATE FILAPOL_VERSION="${PROJECT_VERSION}")

file(GLOB cases CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/cases/*.toml")
filapol_embed(filapol_io cases ${cases})
filapol_embed(filapol_io style report.css)
filapol_compile_quickly(filapol_io)
