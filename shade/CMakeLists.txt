olema_library(olema_shade olema_core)
