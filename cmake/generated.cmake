# Sources that the build writes.

# Writes generated/<name>.inc, with a line GRANARY_ITEM(stem) for each source in the folder, so that a new command or
# report page is one new file.
function(granary_list name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  set(lines "")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM stem)
    string(APPEND lines "GRANARY_ITEM(${stem})\n")
  endforeach()
  file(CONFIGURE OUTPUT ${GRANARY_GENERATED_DIR}/${name}.inc CONTENT "${lines}")
endfunction()
granary_list(commands host/cli/commands)
granary_list(pages host/report/pages)

# Replaces the sources in a list by one for each folder, since most of a compiler's time goes on library headers.
# CMake's own unity files name sources by absolute paths, which would keep ccache from serving a second checkout.
function(granary_join list)
  if(NOT GRANARY_UNITY)
    return()
  endif()
  set(units "")
  foreach(source IN LISTS ${list})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    cmake_path(GET source PARENT_PATH folder)
    set(unit ${GRANARY_GENERATED_DIR}/${folder}.joined.cpp)
    string(APPEND lines_of_${unit} "#include \"${source}\"\n")
    list(APPEND units ${unit})
  endforeach()
  list(REMOVE_DUPLICATES units)
  foreach(unit IN LISTS units)
    set(name lines_of_${unit})
    file(CONFIGURE OUTPUT ${unit} CONTENT "${${name}}")
  endforeach()
  set(${list} ${units} PARENT_SCOPE)
endfunction()

set(granary_commit_source ${GRANARY_GENERATED_DIR}/commit.cpp)
add_custom_target(granary_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${granary_commit_source}
          -P ${PROJECT_SOURCE_DIR}/cmake/commit.cmake
  BYPRODUCTS ${granary_commit_source})
