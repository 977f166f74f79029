find_package(JPEG REQUIRED)
find_package(OpenEXR REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

olema_library(olema_image olema_file JPEG::JPEG OpenEXR::OpenEXR PNG::PNG ZLIB::ZLIB)
