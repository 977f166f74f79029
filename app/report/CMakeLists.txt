olema_library(olema_report olema_library)
olema_embed(olema_report pages/* pageFiles app/report/page_files.h)
