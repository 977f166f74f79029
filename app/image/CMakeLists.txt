find_package(JPEG REQUIRED)
find_package(OpenEXR REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
# Debian has no CMake packages for these.
find_library(STB_LIBRARY stb REQUIRED)
find_library(WEBP_LIBRARY webp REQUIRED)

olema_library(olema_image olema_file JPEG::JPEG OpenEXR::OpenEXR PNG::PNG ZLIB::ZLIB ${STB_LIBRARY} ${WEBP_LIBRARY})
