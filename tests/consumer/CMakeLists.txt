# A user's project. It takes Granary from a git repository if GRANARY_URL is set, and else from an installation.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(GRANARY_URL)
  include(FetchContent)
  FetchContent_Declare(granary GIT_REPOSITORY ${GRANARY_URL} GIT_TAG main SOURCE_DIR ${GRANARY_CHECKOUT})
  FetchContent_MakeAvailable(granary)
else()
  find_package(granary 1.0 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE granary::granary)

add_executable(history history.cpp)
target_link_libraries(history PRIVATE granary::granary)
