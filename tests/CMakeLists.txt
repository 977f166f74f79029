find_package(GTest REQUIRED)
find_package(PNG REQUIRED)
include(GoogleTest)

# A test program of every source in the calling folder, linked to the libraries that follow its name.
function(olema_tests name)
  add_executable(${name})
  olema_sources(${name})
  # Tests spend their time in the libraries, so compiling them quickly matters more. Only the stages' oracles work hard.
  if(name MATCHES "^(raster|shade|tessellate)_")
    target_compile_options(${name} PRIVATE -O1)
  else()
    target_compile_options(${name} PRIVATE -O0)
  endif()
  target_link_libraries(${name} PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)
endfunction()

foreach(folder core tessellate shade raster app/file app/image app/model app/scene app/render app/library app/report
               app/cli app/python app/blender fuzz)
  add_subdirectory(${folder})
endforeach()
if(NOT CMAKE_BUILD_TYPE STREQUAL "Sanitize")
  add_subdirectory(benchmarks)
endif()
