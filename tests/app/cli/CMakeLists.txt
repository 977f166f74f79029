find_package(nlohmann_json REQUIRED)

olema_tests(command_tests olema_image nlohmann_json::nlohmann_json)
target_sources(command_tests PRIVATE ${PROJECT_SOURCE_DIR}/app/cli/progress.cpp)
add_dependencies(command_tests olema)
target_compile_definitions(command_tests PRIVATE OLEMA_PROGRAM="$<TARGET_FILE:olema>")

# It needs Slurm's daemons installed, so it runs only under `ctest -C all`.
add_test(NAME Farm.RendersOnARealSlurm CONFIGURATIONS all
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/slurm_test.sh $<TARGET_FILE:olema>)
set_tests_properties(Farm.RendersOnARealSlurm PROPERTIES TIMEOUT 600)

# They need Debian's Python, with jsonschema, PyYAML, NumPy and OpenImageIO.
add_test(NAME Schema.AgreesWithTheReaderAndTheManual CONFIGURATIONS all
         COMMAND /usr/bin/python3 -B ${PROJECT_SOURCE_DIR}/tests/docs/schema_test.py)
add_test(NAME Manual.IsTrue CONFIGURATIONS all COMMAND /usr/bin/python3 -B ${PROJECT_SOURCE_DIR}/tests/docs/manual_test.py)
set_tests_properties(Schema.AgreesWithTheReaderAndTheManual Manual.IsTrue PROPERTIES
                     ENVIRONMENT "OLEMA=${PROJECT_BINARY_DIR}/olema;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
