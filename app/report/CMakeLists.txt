olema_library(olema_report olema_library)

file(GLOB pages CONFIGURE_DEPENDS pages/*)
add_custom_command(
  OUTPUT page_files.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/pages -DOUTPUT=page_files.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_pages.cmake
  DEPENDS ${pages} embed_pages.cmake
  VERBATIM)
target_sources(olema_report PRIVATE page_files.cpp)
