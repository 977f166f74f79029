find_package(PNG REQUIRED)

olema_tests(output_tests olema_output PNG::PNG)
