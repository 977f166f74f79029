find_package(nlohmann_json REQUIRED)

olema_tests(io_tests olema_io nlohmann_json::nlohmann_json TBB::tbb)
