find_package(yaml-cpp REQUIRED)

olema_library(olema_scene olema_model)
target_link_libraries(olema_scene PRIVATE yaml-cpp)
