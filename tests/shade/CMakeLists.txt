olema_tests(shade_tests olema_shade)
