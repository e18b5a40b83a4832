# What `cmake --install` copies. The Python module adds its own.
# As a cache entry of type PATH, a user's relative value would be taken from the working folder.
if(NOT DEFINED CMAKE_INSTALL_LIBDIR)
  set(CMAKE_INSTALL_LIBDIR lib)
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME core)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/filapol")

# `./run` builds no more than its command needs, so installing builds a product that is missing.
function(filapol_build_to_install target)
  install(CODE "
    if(NOT EXISTS [[$<TARGET_FILE:${target}>]])
      execute_process(COMMAND [[${CMAKE_COMMAND}]] --build [[${PROJECT_BINARY_DIR}]] --target ${target}
                      COMMAND_ERROR_IS_FATAL ANY)
    endif()" ${ARGN})
endfunction()
filapol_build_to_install(filapol)
filapol_build_to_install(filapol_api)

# Libraries outside the system's folders, as on a cluster, are found where the build found them.
set_target_properties(filapol filapol_api PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS filapol)
install(TARGETS filapol_api EXPORT filapol
  PUBLIC_HEADER DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/filapol"
  INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS filapol-worker DESTINATION "${CMAKE_INSTALL_LIBDIR}/filapol")
install(EXPORT filapol NAMESPACE filapol:: FILE filapolConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(filapolConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/filapolConfigVersion.cmake" DESTINATION "${package_folder}")

install(FILES docs/filapol.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs cases examples TYPE DOC PATTERN "*.1" EXCLUDE PATTERN draw_images.py EXCLUDE)

if(TARGET filapol_catalyst)
  install(TARGETS filapol_catalyst DESTINATION lib/filapol COMPONENT catalyst)
  install(DIRECTORY insitu/pipelines DESTINATION lib/filapol COMPONENT catalyst
          FILES_MATCHING PATTERN "*.py" PATTERN "__pycache__" EXCLUDE)
endif()
