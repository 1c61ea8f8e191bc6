# The Python package: python/granary, its native module, and the program. pip builds it through scikit-build-core.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

# From Python 3.12 on, the module keeps to the stable ABI, so that one wheel serves every later version.
nanobind_add_module(_native STABLE_ABI NB_SUPPRESS_WARNINGS NB_DOMAIN granary python/native.cpp)
target_link_libraries(_native PRIVATE granary granary_internal)
# Nothing of the libraries within may meet another module's copy, such as h5py's HDF5.
target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  set_target_properties(_native granary_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS _native DESTINATION granary)
  install(TARGETS granary_program DESTINATION granary/bin)
else()
  # The build's folder python/ can go on PYTHONPATH as it is.
  set(package ${PROJECT_BINARY_DIR}/python/granary)
  set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(GLOB python_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/granary/*.py)
  file(MAKE_DIRECTORY ${package})
  foreach(source IN LISTS python_sources)
    cmake_path(GET source FILENAME name)
    file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
