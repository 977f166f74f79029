olema_tests(render_tests olema_library)
target_compile_definitions(render_tests PRIVATE OLEMA_SCENES="${PROJECT_SOURCE_DIR}/scenes")
