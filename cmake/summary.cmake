# What this build has and lacks. ./dev prints summary.txt after it builds.
list(JOIN granary_cpu_targets ", " instruction_sets)
set(summary "\
Compiler  ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, with CMake ${CMAKE_VERSION} and Boost ${Boost_VERSION}
CPU       ${CMAKE_SYSTEM_PROCESSOR}: ${instruction_sets}
CUDA      ${granary_cuda_summary}
MPI       ${granary_mpi_summary}
")
file(WRITE ${PROJECT_BINARY_DIR}/summary.txt "${summary}")
message(STATUS "Granary ${PROJECT_VERSION}\n${summary}")
