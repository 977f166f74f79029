olema_library(olema_raster olema_core)
# The kernels are vectors already; the compiler would only pack their scalar indices into more, and unpack them.
target_compile_options(olema_raster PRIVATE -fno-tree-vectorize)
