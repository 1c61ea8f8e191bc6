cmake_minimum_required(VERSION 3.25)
project(granary VERSION 1.0.0 DESCRIPTION "Simulation of dependent insurance risk" LANGUAGES C CXX)

option(GRANARY_CUDA "Build the CUDA back end where a toolkit is found" ON)
option(GRANARY_MPI "Build with MPI where it is found" ON)
option(GRANARY_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(GRANARY_UNITY "Compile the sources of each folder as one unit" ON)
option(GRANARY_WERROR "Treat compiler warnings as errors" OFF)
set(GRANARY_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/generated.cmake)
include(cmake/units.cmake)
include(cmake/kernels.cmake)

# The library: every folder of host/ but the command line, and the kernels for each target.
file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.cpp)
set(cli_sources ${host_sources})
list(FILTER host_sources EXCLUDE REGEX "/host/cli/")
list(FILTER cli_sources INCLUDE REGEX "/host/cli/")
granary_join(host_sources)
granary_join(cli_sources)

add_library(granary STATIC ${host_sources} ${granary_commit_source} ${granary_kernel_objects})
add_library(granary::granary ALIAS granary)
target_compile_features(granary PUBLIC cxx_std_20)
target_include_directories(granary PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(granary PRIVATE $<BUILD_INTERFACE:granary_internal> ${granary_libraries})
if(granary_has_cuda)
  # The runtime is static, so that the program starts with no driver, unless the target that links asks otherwise.
  target_link_libraries(granary INTERFACE
    $<IF:$<BOOL:$<TARGET_PROPERTY:GRANARY_SHARED_CUDART>>,CUDA::cudart,CUDA::cudart_static>)
endif()

add_library(granary_cli OBJECT ${cli_sources})
target_link_libraries(granary_cli PUBLIC granary granary_internal)
if(granary_has_mpi)
  target_link_libraries(granary_cli PUBLIC MPI::MPI_C)
  target_compile_definitions(granary_cli PRIVATE GRANARY_HAS_MPI OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  # The library links no MPI; it only says whether the program has it.
  set_property(SOURCE host/api/commands/tools/devices.cpp ${GRANARY_GENERATED_DIR}/host/api/commands/tools.light.joined.cpp
    APPEND PROPERTY COMPILE_DEFINITIONS GRANARY_HAS_MPI)
endif()

add_executable(granary_program)
set_target_properties(granary_program PROPERTIES OUTPUT_NAME granary)
target_link_libraries(granary_program PRIVATE granary_cli)
if(granary_has_cuda AND PROJECT_IS_TOP_LEVEL)
  add_executable(granary-dynamic)
  set_target_properties(granary-dynamic PROPERTIES GRANARY_SHARED_CUDART ON)
  target_link_libraries(granary-dynamic PRIVATE granary_cli)
endif()

include(cmake/install.cmake)
if(GRANARY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
