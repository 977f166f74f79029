# Run on a wheel's staged `package`, once its libraries are there.
include(${CMAKE_CURRENT_LIST_DIR}/notices.cmake)

file(GLOB libraries ${package}/libs/*)
set(owners)
foreach(library ${libraries})
  cmake_path(GET library FILENAME name)
  execute_process(COMMAND dpkg-query --search */${name} OUTPUT_VARIABLE found ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" owner "${found}")
  list(APPEND owners ${owner})
  # A wheel cannot hold links, so each library takes the name that it is loaded by.
  if(IS_SYMLINK ${library})
    file(REAL_PATH ${library} target)
    file(RENAME ${target} ${library})
  endif()
endforeach()
list(REMOVE_DUPLICATES owners)
write_notices(${package}/copyright ${compiled_in_packages} ${owners})
