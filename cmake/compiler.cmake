# Flags for all of the project's own code, carried by the target granary_internal.
if((CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11) OR
   (CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16))
  message(FATAL_ERROR "Granary needs GCC 11, Clang 16 or later, and ${CMAKE_CXX_COMPILER} is "
    "${CMAKE_CXX_COMPILER_VERSION}. Remove the build folder, and name another compiler in CC and CXX.")
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

set(GRANARY_GENERATED_DIR ${PROJECT_BINARY_DIR}/generated CACHE PATH "Where the build writes sources")
mark_as_advanced(GRANARY_GENERATED_DIR)

add_library(granary_internal INTERFACE)
target_include_directories(granary_internal INTERFACE
  ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include ${GRANARY_GENERATED_DIR})

# Contraction would fuse a multiply and an add on some targets only, and so change the bits.
set(flags -ffp-contract=off -fno-math-errno -fno-semantic-interposition -O2
  -Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion -Wno-missing-field-initializers)
if(GRANARY_WERROR)
  list(APPEND flags -Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND flags -Wno-restrict)  # GCC 12 warns falsely inside std::string's operator+.
elseif(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND flags -Wno-dangling-reference)  # It flags any look-up that takes a temporary key and returns a reference.
elseif(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  list(APPEND flags -Wno-deprecated-declarations)  # Clang 19 warns inside the stable_sort of GCC 12's library.
endif()
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND flags -fsigned-char)  # As on x86, where the readers are fuzzed.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND flags --param=ggc-min-heapsize=786432)  # In kB. Most units then compile with no garbage collection.
endif()
if(GRANARY_SANITIZE)
  list(APPEND flags -O1 -g1 -fsanitize=${GRANARY_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  target_link_options(granary_internal INTERFACE -fsanitize=${GRANARY_SANITIZE})
endif()
target_compile_options(granary_internal INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")

find_program(GRANARY_CCACHE ccache)
if(GRANARY_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${GRANARY_CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${CMAKE_CXX_COMPILER_LAUNCHER})
endif()
