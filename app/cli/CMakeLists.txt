find_package(CLI11 REQUIRED)

add_executable(olema)
olema_sources(olema)
set_target_properties(olema PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_options(olema PRIVATE ${OLEMA_WARNINGS})
target_link_libraries(olema PRIVATE olema_report CLI11::CLI11)
# Each shared library that is loaded delays every start.
target_link_options(olema PRIVATE LINKER:--as-needed)
if(NOT CMAKE_BUILD_TYPE STREQUAL "Sanitize")
  find_library(JEMALLOC_LIBRARY jemalloc_pic REQUIRED)
  target_link_libraries(olema PRIVATE ${JEMALLOC_LIBRARY})
endif()
