find_package(nlohmann_json REQUIRED)

olema_tests(command_tests olema_output nlohmann_json::nlohmann_json)
add_dependencies(command_tests olema)
target_compile_definitions(command_tests PRIVATE OLEMA_PROGRAM="$<TARGET_FILE:olema>")

# It needs Slurm's daemons installed, so it runs only under `ctest -C all`.
add_test(NAME Farm.RendersOnARealSlurm CONFIGURATIONS all
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/slurm_test.sh $<TARGET_FILE:olema>)
set_tests_properties(Farm.RendersOnARealSlurm PROPERTIES TIMEOUT 600)

# It needs Chromium and Node.js.
add_test(NAME Reports.WorkInABrowser CONFIGURATIONS all
         COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/pages_test.mjs $<TARGET_FILE:olema>)
set_tests_properties(Reports.WorkInABrowser PROPERTIES TIMEOUT 600)
