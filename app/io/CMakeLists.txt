find_package(JPEG REQUIRED)
find_package(OpenEXR REQUIRED)
find_package(PNG REQUIRED)
find_package(TinyGLTF REQUIRED)
find_package(yaml-cpp REQUIRED)
# xxHash is compiled in from its header, so the program has one library fewer to load.
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

olema_library(olema_io olema_core)
target_include_directories(olema_io SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(olema_io PRIVATE JPEG::JPEG OpenEXR::OpenEXR PNG::PNG TBB::tbb TinyGLTF::TinyGLTF yaml-cpp)
