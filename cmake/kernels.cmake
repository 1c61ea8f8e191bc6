# Compiles each kernels/**/*.kernel.cpp once per target, and lists the objects in granary_kernel_objects.
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*.kernel.cpp)
granary_join(kernel_sources)
set(granary_kernel_objects "")
set(granary_cpu_targets "")

# These checks take the address of every inlined value, which keeps it out of registers and makes a kernel's unit take
# over ten times as long to compile. Bounds and arithmetic are still checked.
if(GRANARY_SANITIZE MATCHES address)
  set(kernel_sanitizers -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,pointer-overflow,object-size)
  set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS "${kernel_sanitizers}")
endif()

function(granary_cpu_target target)
  add_library(granary_${target} OBJECT ${kernel_sources})
  target_link_libraries(granary_${target} PRIVATE granary_internal)
  target_compile_definitions(granary_${target} PRIVATE GRANARY_TARGET=${target})
  target_compile_options(granary_${target} PRIVATE -fno-exceptions ${ARGN})
  set(granary_kernel_objects ${granary_kernel_objects} $<TARGET_OBJECTS:granary_${target}> PARENT_SCOPE)
  set(granary_cpu_targets ${granary_cpu_targets} ${target} PARENT_SCOPE)
endfunction()

granary_cpu_target(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    # GCC would copy a Pack in 16-byte pieces, and the wider load that follows would then stall.
    set(whole_copies -mmove-max=512 -mstore-max=512 --param=sra-max-scalarization-size-Ospeed=1024)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # The source interleaves independent chains of arithmetic. GCC would regroup them, and spill AVX2's few registers.
    set(source_order -fno-tree-ter -fno-tree-reassoc -fno-schedule-insns2)
  endif()
  granary_cpu_target(avx2 -DGRANARY_LANES=8 -mavx2 -mfma -mbmi2 ${whole_copies} ${source_order})
  granary_cpu_target(avx512 -DGRANARY_LANES=16 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma -mbmi2 ${whole_copies})
  target_compile_definitions(granary_internal INTERFACE GRANARY_HAS_X86)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  granary_cpu_target(neon -DGRANARY_LANES=4)
  target_compile_definitions(granary_internal INTERFACE GRANARY_HAS_NEON)
endif()

if(granary_has_cuda)
  file(GLOB_RECURSE cuda_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/*.cu)
  set(kernel_root ${PROJECT_SOURCE_DIR})
  if(GRANARY_UNITY)
    set(kernel_root ${GRANARY_GENERATED_DIR})
  endif()
  foreach(source IN LISTS kernel_sources)
    # nvcc takes a .cu file that includes the unit, or the source where sources are compiled apart.
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${kernel_root})
    file(CONFIGURE OUTPUT ${GRANARY_GENERATED_DIR}/${source}.cu CONTENT "#include \"${source}\"\n")
    list(APPEND cuda_sources ${GRANARY_GENERATED_DIR}/${source}.cu)
  endforeach()
  add_library(granary_cuda OBJECT ${cuda_sources})
  target_include_directories(granary_cuda PRIVATE ${PROJECT_SOURCE_DIR} ${GRANARY_GENERATED_DIR})
  target_compile_definitions(granary_cuda PRIVATE GRANARY_TARGET=gpu)
  # CMake before 3.25.2 does not know C++20 for CUDA, so the standard is passed as a flag.
  target_compile_options(granary_cuda PRIVATE -std=c++20 --fmad=false --expt-relaxed-constexpr -Xcompiler=-Wall,-Wextra
    $<$<BOOL:${GRANARY_WERROR}>:-Werror=all-warnings>)
  list(APPEND granary_kernel_objects $<TARGET_OBJECTS:granary_cuda>)
  target_compile_definitions(granary_internal INTERFACE GRANARY_HAS_CUDA)
  target_include_directories(granary_internal SYSTEM INTERFACE ${CUDAToolkit_INCLUDE_DIRS})
endif()
