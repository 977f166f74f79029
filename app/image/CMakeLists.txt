find_package(JPEG REQUIRED)
find_package(OpenEXR REQUIRED)
find_package(ZLIB REQUIRED)
# Debian has no CMake packages for these.
find_library(ISAL_LIBRARY isal REQUIRED)
find_library(STB_LIBRARY stb REQUIRED)
find_library(WEBP_LIBRARY webp REQUIRED)

olema_library(olema_image olema_file JPEG::JPEG OpenEXR::OpenEXR ZLIB::ZLIB ${ISAL_LIBRARY} ${STB_LIBRARY}
              ${WEBP_LIBRARY})
