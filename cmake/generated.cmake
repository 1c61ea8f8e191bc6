# Sources that the build writes.

# Writes generated/<name>.inc, with a line GRANARY_ITEM(stem) for each source in the folder, so that a new command or
# report page is one new file.
function(granary_list name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  set(lines "")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM stem)
    string(APPEND lines "GRANARY_ITEM(${stem})\n")
  endforeach()
  file(CONFIGURE OUTPUT ${GRANARY_GENERATED_DIR}/${name}.inc CONTENT "${lines}")
endfunction()
granary_list(api_commands host/api/commands)
granary_list(texts host/report/texts)
granary_list(pages host/report/pages)

set(granary_commit_source ${GRANARY_GENERATED_DIR}/commit.cpp)
add_custom_target(granary_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${granary_commit_source}
          -P ${PROJECT_SOURCE_DIR}/cmake/commit.cmake
  BYPRODUCTS ${granary_commit_source})
