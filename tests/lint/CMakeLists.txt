add_test(NAME IncludeRules.NameEachBreachAndNothingElse COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/include_rules_test.sh)
