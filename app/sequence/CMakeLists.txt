find_package(nlohmann_json REQUIRED)

olema_library(olema_sequence olema_io olema_output olema_render nlohmann_json::nlohmann_json)
target_compile_definitions(olema_sequence PUBLIC OLEMA_VERSION="${PROJECT_VERSION}")
