# OpenSubdiv's own CMake package names files that Debian does not ship.
find_path(OPENSUBDIV_INCLUDE opensubdiv/far/patchTable.h REQUIRED)
find_library(OPENSUBDIV_LIBRARY osdCPU REQUIRED)

olema_library(olema_tessellate olema_core ${OPENSUBDIV_LIBRARY})
target_include_directories(olema_tessellate SYSTEM PUBLIC ${OPENSUBDIV_INCLUDE})
