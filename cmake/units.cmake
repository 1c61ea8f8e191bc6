# How sources become the compiler's units. None of this changes a result: each choice only shortens the build.

# Code that runs once for a job, and not once for each path, row or step of a search. It is optimised lightly, which
# halves its compile time. Each entry is a regular expression for the start of a path within host/.
# CMake allows ten pairs of parentheses in all. Of pool/assess, past_years.cpp alone has a hot loop.
set(granary_light_sources
  api/ cli/ report/ base/settings/
  "pool/(first_year|optimize|runs|stress|study)/"
  "pool/assess/[^p]"
  "pool/history/(derive|models|split|synthetic)"
  "pool/segregate/(segregate|store|summary|units)"
  "pool/simulation/(break_even|contract|doubtful|fund|last_year|me[am]|outcome|prepare|priced|recovery|results|run|slots|store)"
  "analyses/index/(analysis|contract|records|request|run|summary|tables)"
  "analyses/rank/(describe|request|run|summary)"
  "analyses/ruin/(adjustment|claims|fitted|paths|premium|request|run|summary|tables)"
  "analyses/weather/(abc_summary|config|fit|model|price|read_contracts|read_stations|run|summary)")
list(JOIN granary_light_sources "|" granary_light_pattern)
set(granary_light_flags -O1)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND granary_light_flags -fno-inline-functions-called-once)
endif()

# The standard headers that most units read, precompiled. Units name the header by a plain #include, so ccache, which
# runs the preprocessor, sees its text and not the precompiled file, and can serve a second checkout.
set(granary_precompiled "")
if(GRANARY_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  configure_file(cmake/precompiled.hpp ${GRANARY_GENERATED_DIR}/precompiled.hpp COPYONLY)
  configure_file(cmake/precompiled.hpp ${GRANARY_GENERATED_DIR}/precompiled.cpp COPYONLY)
  add_library(granary_headers OBJECT ${GRANARY_GENERATED_DIR}/precompiled.cpp)
  target_link_libraries(granary_headers PRIVATE granary_internal)
  target_compile_options(granary_headers PRIVATE -xc++-header)
  set_target_properties(granary_headers PROPERTIES CXX_COMPILER_LAUNCHER "" EXCLUDE_FROM_ALL ON)
  set(granary_precompiled ${GRANARY_GENERATED_DIR}/precompiled.hpp.gch)
  add_custom_command(OUTPUT ${granary_precompiled}
    COMMAND ${CMAKE_COMMAND} -E create_symlink $<TARGET_OBJECTS:granary_headers> ${granary_precompiled}
    DEPENDS granary_headers $<TARGET_OBJECTS:granary_headers>)
endif()

# The name of the unit for a source, which is given by its path from the project's root: as a rule, its folder.
function(granary_unit_of source result)
  cmake_path(GET source PARENT_PATH unit)
  file(STRINGS ${PROJECT_SOURCE_DIR}/${source} eigen_headers REGEX "^#include <Eigen/")
  if(eigen_headers AND source MATCHES "^host/")
    set(unit host/eigen)  # Eigen's products are then instantiated once, and an edit elsewhere leaves them alone.
  elseif(source MATCHES "^host/(${granary_light_pattern})")
    set(unit ${unit}.light)
  elseif(source MATCHES "^kernels/" AND NOT source MATCHES "^kernels/(pool|weather)/")
    set(unit kernels/small)  # Each would take less time than the target's own headers.
  endif()
  set(${result} ${unit} PARENT_SCOPE)
endfunction()

# Replaces the sources in a list by units that include them, since much of a compiler's time goes on library headers.
# CMake's own unity files name sources by absolute paths, which would keep ccache from serving a second checkout.
function(granary_join list)
  if(NOT GRANARY_UNITY)
    return()
  endif()
  set(units "")
  foreach(source IN LISTS ${list})
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    granary_unit_of(${source} unit)
    string(APPEND lines_of_${unit} "#include \"${source}\"\n")
    list(APPEND units ${unit})
  endforeach()
  list(REMOVE_DUPLICATES units)
  set(files "")
  foreach(unit IN LISTS units)
    set(file ${GRANARY_GENERATED_DIR}/${unit}.joined.cpp)
    set(lines "${lines_of_${unit}}")
    if(granary_precompiled AND unit MATCHES "^host/")
      string(PREPEND lines "#include \"precompiled.hpp\"\n")
      set_source_files_properties(${file} PROPERTIES OBJECT_DEPENDS "${granary_precompiled}")
    endif()
    if(unit MATCHES "\\.light$")
      set_source_files_properties(${file} PROPERTIES COMPILE_OPTIONS "${granary_light_flags}")
    endif()
    file(CONFIGURE OUTPUT ${file} CONTENT "${lines}")
    list(APPEND files ${file})
  endforeach()
  set(${list} ${files} PARENT_SCOPE)
endfunction()
