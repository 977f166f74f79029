cmake_minimum_required(VERSION 3.25)
project(olema VERSION 0.1.0 LANGUAGES C CXX)

option(OLEMA_TESTS "Build the tests and benchmarks" ON)
option(OLEMA_PYTHON "Build the Python module" ON)
option(OLEMA_UNITY "Compile each folder as one unit" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# For the Python module. Hidden names keep calls as direct as a program's.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

find_package(Imath REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)

# Fusing a * b + c behind our back would make pixels depend on the CPU; kernels call fma() where they mean it.
add_compile_options(-ffp-contract=off)
# These change no result, and let the compiler vectorize loops that take roots or make choices.
add_compile_options(-fno-math-errno -fno-trapping-math)
# Each target costs a compilation of every kernel, and vectors of unknown size cannot be members of a struct.
add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
include_directories(${PROJECT_SOURCE_DIR})
set(OLEMA_WARNINGS -Wall -Wextra -Wshadow -Werror)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    # Otherwise it copies a struct of vectors in halves, and the next load of a whole one stalls.
    add_compile_options(-mmove-max=512 -mstore-max=512)
  endif()
  # g++ 12 raises these falsely inside std::string and its own AVX-512 intrinsics (GCC bugs 105329 and 105593).
  list(APPEND OLEMA_WARNINGS -Wno-restrict -Wno-uninitialized -Wno-maybe-uninitialized)
endif()

# Gives a target every source in and under the calling folder. Parsing headers takes longer than compiling most files, so
# each folder is compiled, and linted, as one unit: names in unnamed namespaces must differ within a folder.
function(olema_sources target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${OLEMA_UNITY} UNITY_BUILD_MODE GROUP
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  foreach(source ${sources})
    # A kernel includes itself once for each SIMD target, so it stands alone.
    file(STRINGS ${source} kernel REGEX "hwy/foreach_target.h")
    if(NOT kernel)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# A library of the calling folder, linked to the libraries that follow its name.
function(olema_library name)
  add_library(${name} STATIC)
  olema_sources(${name})
  target_compile_options(${name} PRIVATE ${OLEMA_WARNINGS})
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

# Compiles the files that `pattern` matches into a target, as `name`, which `header` declares.
function(olema_embed target pattern name header)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set(script ${PROJECT_SOURCE_DIR}/app/file/embed.cmake)
  add_custom_command(
    OUTPUT ${name}.cpp
    COMMAND ${CMAKE_COMMAND} -DPATTERN=${CMAKE_CURRENT_SOURCE_DIR}/${pattern} -DNAME=${name} -DHEADER=${header} -P ${script}
    DEPENDS ${files} ${script}
    VERBATIM)
  target_sources(${target} PRIVATE ${name}.cpp)
endfunction()

foreach(folder core tessellate shade raster app/file app/image app/model app/scene app/render app/blender app/library
               app/report app/cli)
  add_subdirectory(${folder})
endforeach()
if(OLEMA_PYTHON)
  add_subdirectory(app/python)
endif()
add_subdirectory(app/package)

if(OLEMA_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(tests/install)
  add_subdirectory(tests/lint)
endif()
