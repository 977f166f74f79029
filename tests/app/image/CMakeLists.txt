olema_tests(image_tests olema_scene olema_shade PNG::PNG)
