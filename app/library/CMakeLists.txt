find_package(nlohmann_json REQUIRED)

olema_library(olema_library olema_blender olema_scene olema_render nlohmann_json::nlohmann_json)
target_compile_definitions(olema_library PUBLIC OLEMA_VERSION="${PROJECT_VERSION}")
# A frame is current only for the build that made it.
target_link_options(olema_library PUBLIC LINKER:--build-id=sha1)
