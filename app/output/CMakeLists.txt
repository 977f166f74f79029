find_package(OpenEXR REQUIRED)
find_package(ZLIB REQUIRED)

olema_library(olema_output olema_core OpenEXR::OpenEXR TBB::tbb ZLIB::ZLIB)
