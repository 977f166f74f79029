olema_library(olema_render olema_tessellate olema_shade olema_raster TBB::tbb)
