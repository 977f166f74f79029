olema_tests(core_tests olema_core)
