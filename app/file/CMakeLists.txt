# xxHash is compiled in from its header, so the program has one library fewer to load.
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

olema_library(olema_file olema_core TBB::tbb)
target_include_directories(olema_file SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
