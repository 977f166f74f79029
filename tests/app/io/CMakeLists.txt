find_package(JPEG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenEXR REQUIRED)
find_package(PNG REQUIRED)

olema_tests(io_tests olema_io olema_shade olema_tessellate
  JPEG::JPEG nlohmann_json::nlohmann_json OpenEXR::OpenEXR PNG::PNG TBB::tbb)
