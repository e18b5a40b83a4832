# What `cmake --install` copies, and the Debian packages that `cpack` makes of it. The plug-in is a
# package of its own, so that the program does not depend on ParaView.
set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Libraries")
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME core)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/filapol")

# Libraries outside the system's folders, as on a cluster, are found where the build found them.
set_target_properties(filapol filapol_api PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS filapol)
install(TARGETS filapol_api EXPORT filapol
  PUBLIC_HEADER DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/filapol"
  INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT filapol NAMESPACE filapol:: FILE filapolConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(filapolConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/filapolConfigVersion.cmake" DESTINATION "${package_folder}")

install(FILES docs/filapol.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs cases examples TYPE DOC PATTERN "*.1" EXCLUDE)

if(TARGET filapol_catalyst)
  install(TARGETS filapol_catalyst DESTINATION lib/filapol COMPONENT catalyst)
  install(DIRECTORY insitu/pipelines DESTINATION lib/filapol COMPONENT catalyst
          FILES_MATCHING PATTERN "*.py" PATTERN "__pycache__" EXCLUDE)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The filapol project")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_CORE_PACKAGE_NAME filapol)
set(CPACK_DEBIAN_CORE_DESCRIPTION "The program, its C++ library and its manual.")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot, libopenblas0, libudunits2-data, openmpi-bin")
set(CPACK_DEBIAN_CORE_PACKAGE_SUGGESTS filapol-catalyst)
set(CPACK_DEBIAN_CATALYST_DESCRIPTION "The ParaView plug-in for --catalyst, and its pipelines.")
set(CPACK_DEBIAN_CATALYST_PACKAGE_DEPENDS "filapol (= ${PROJECT_VERSION}), python3-paraview, xvfb, libgl1-mesa-dri")
include(CPack)
