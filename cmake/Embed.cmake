# filapol_embed(<target> <name> <pattern>) compiles text files into a target, so that the program
# needs no data folder. A source gets them as pairs of file name and content:
#
#     constexpr auto files = std::to_array<EmbeddedFile>({
#     #include "<name>.inc"
#     });
function(filapol_embed target name pattern)
  set(entries "")
  file(GLOB paths CONFIGURE_DEPENDS "${pattern}")
  foreach(path IN LISTS paths)
    cmake_path(GET path FILENAME file_name)
    file(READ "${path}" content)
    string(APPEND entries "{\"${file_name}\", R\"embedded(${content})embedded\"},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  endforeach()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/embedded")
  file(CONFIGURE OUTPUT "${folder}/${name}.inc" CONTENT "@entries@" @ONLY)
  target_include_directories(${target} PRIVATE "${folder}")
endfunction()
