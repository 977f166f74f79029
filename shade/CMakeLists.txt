find_package(embree 3 REQUIRED)

olema_library(olema_shade olema_core embree)
# Rays are traced in scalar code, whose three-float vectors g++ would pack and unpack through memory.
target_compile_options(olema_shade PRIVATE -fno-tree-slp-vectorize)

