# cmake --install, find_package(granary) and the Debian package. A project that fetches Granary installs none of it.
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(granary_program granary_cli PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(granary_config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/granary)

set_target_properties(granary_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS granary_program)
install(TARGETS granary EXPORT granary-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/granary TYPE INCLUDE)
install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/granary PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)

install(EXPORT granary-targets NAMESPACE granary:: DESTINATION ${granary_config_dir})
configure_file(cmake/granary-config.cmake.in granary-config.cmake @ONLY)
write_basic_package_version_file(granary-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/granary-config.cmake ${PROJECT_BINARY_DIR}/granary-config-version.cmake
  DESTINATION ${granary_config_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Granary project" CACHE STRING "The maintainer that the Debian package names")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Fits loss histories, simulates insurance pools on CPUs and NVIDIA GPUs, and\nwrites reports. With a static C++ library.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libarchive-dev, libfmt-dev, libhdf5-dev, libnlopt-cxx-dev, libpugixml-dev, libqhull-dev, \
libtomlplusplus-dev, libutf8proc-dev, zlib1g-dev")
include(CPack)
