# Third-party libraries. granary_libraries lists those that a program must link along with the static library.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(NLopt REQUIRED)
find_package(Qhull REQUIRED)
find_library(GRANARY_UTF8PROC utf8proc REQUIRED)
set(granary_libraries Threads::Threads fmt::fmt hdf5::hdf5_hl hdf5::hdf5 LibArchive::LibArchive ZLIB::ZLIB
  pugixml::pugixml NLopt::nlopt Qhull::qhull_r ${GRANARY_UTF8PROC})

find_package(Boost 1.81 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(GRANARY_TOML_INCLUDE toml++/toml.h REQUIRED)
find_path(GRANARY_XXHASH_INCLUDE xxhash.h REQUIRED)
find_path(GRANARY_NANOFLANN_INCLUDE nanoflann.hpp REQUIRED)
target_include_directories(granary_internal SYSTEM INTERFACE
  ${GRANARY_TOML_INCLUDE} ${GRANARY_XXHASH_INCLUDE} ${GRANARY_NANOFLANN_INCLUDE})
target_link_libraries(granary_internal INTERFACE ${granary_libraries}
  Boost::headers CLI11::CLI11 Eigen3::Eigen FastFloat::fast_float nlohmann_json::nlohmann_json)
# Eigen sizes the blocks of a product by the CPU's caches, which would change the order of its sums.
target_compile_definitions(granary_internal INTERFACE EIGEN_NO_CPUID)

set(granary_has_mpi OFF)
if(GRANARY_MPI)
  find_package(MPI COMPONENTS C)
  set(granary_has_mpi ${MPI_C_FOUND})
endif()

set(granary_has_cuda OFF)
if(GRANARY_CUDA)
  include(CheckLanguage)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
      set(CMAKE_CUDA_ARCHITECTURES 75)  # Machine code for Turing, and PTX that later GPUs compile when they load it.
    endif()
    set(CMAKE_CUDA_RUNTIME_LIBRARY None)
    enable_language(CUDA)
    find_package(CUDAToolkit REQUIRED GLOBAL)
    set(granary_has_cuda ON)
  endif()
endif()
message(STATUS "Granary: CUDA ${granary_has_cuda}, MPI ${granary_has_mpi}")
