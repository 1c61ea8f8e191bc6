# One test program per layer. Each runs with a GPU where there is one, or else through ptxrun.
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
set(GRANARY_SHARED ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "Reference values, real data and ptxrun, if present")

# A cross build's tests reach the program through a script that starts the emulator.
set(program $<TARGET_FILE:granary_program>)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/emulated/granary
    CONTENT "#!/bin/sh\nexec ${CMAKE_CROSSCOMPILING_EMULATOR} '${program}' \"$@\"\n"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  set(program ${PROJECT_BINARY_DIR}/emulated/granary)
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(granary_test_support STATIC ${support_sources})
target_link_libraries(granary_test_support PUBLIC granary granary_internal GTest::gtest_main rapidcheck)
target_compile_options(granary_test_support INTERFACE -O0)

file(GLOB folders LIST_DIRECTORIES true CONFIGURE_DEPENDS *)
foreach(folder IN LISTS folders)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(NOT sources)
    continue()
  endif()
  cmake_path(GET folder FILENAME name)
  granary_join(sources)
  add_executable(${name}_test ${sources})
  set_target_properties(${name}_test PROPERTIES GRANARY_SHARED_CUDART ON)
  target_link_libraries(${name}_test PRIVATE granary_test_support)
  set(filter "")
  if(CMAKE_CROSSCOMPILING_EMULATOR AND name MATCHES "analyses|pool")
    set(filter --gtest_filter=*Device*)  # Their statistical tests would take an emulator an hour.
  endif()
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/with-gpu ${CMAKE_CROSSCOMPILING_EMULATOR}
    $<TARGET_FILE:${name}_test> --gtest_brief=1 ${filter})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "GRANARY_SHARED=${GRANARY_SHARED};GRANARY_PROGRAM=${program}"
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
