# The licences of others' code ask that their notices go with it.
set(compiled_in_packages libcli11-dev libdraco-dev libhwy-dev libjemalloc-dev libxxhash-dev nlohmann-json3-dev pybind11-dev)

# Writes Olema's own notice, and then those of the Debian packages that follow the path.
function(write_notices path)
  file(READ ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/copyright copyright)
  foreach(package ${ARGN})
    if(EXISTS /usr/share/doc/${package}/copyright)
      file(READ /usr/share/doc/${package}/copyright notice)
      string(REGEX REPLACE "([^\n]+)" "    \\1" notice "${notice}")
      string(APPEND copyright "\nFrom ${package}:\n\n${notice}")
    endif()
  endforeach()
  file(WRITE ${path} "${copyright}")
endfunction()
