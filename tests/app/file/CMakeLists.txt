olema_tests(file_tests olema_scene)
