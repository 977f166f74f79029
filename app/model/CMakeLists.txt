find_package(draco REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TinyGLTF REQUIRED)

olema_library(olema_model olema_image)
# Draco holds copies of tinygltf and stb, of other versions. Linked statically and last, it cannot override ours.
target_link_libraries(olema_model PRIVATE meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json TinyGLTF::TinyGLTF
                                          draco::draco_static)
