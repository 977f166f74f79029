find_package(TinyGLTF REQUIRED)

olema_library(olema_model olema_image)
target_link_libraries(olema_model PRIVATE TinyGLTF::TinyGLTF)
