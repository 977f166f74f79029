olema_library(olema_blender olema_file)
olema_embed(olema_blender exporter/*.py exporterFiles app/blender/blender_export.h)
