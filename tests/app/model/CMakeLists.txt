olema_tests(model_tests olema_library PNG::PNG)
