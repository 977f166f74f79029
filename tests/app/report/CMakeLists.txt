olema_tests(report_tests olema_report)

# It needs Chromium and Node.js.
add_test(NAME Reports.WorkInABrowser CONFIGURATIONS all
         COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/pages_test.mjs $<TARGET_FILE:olema>)
set_tests_properties(Reports.WorkInABrowser PROPERTIES TIMEOUT 600)
