file(GLOB targets CONFIGURE_DEPENDS *_target.cpp)
add_library(olema_fuzz_targets STATIC targets.cpp properties.cpp ${targets})
set_target_properties(olema_fuzz_targets PROPERTIES UNITY_BUILD ${OLEMA_UNITY} UNITY_BUILD_BATCH_SIZE 0
                      UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
target_compile_options(olema_fuzz_targets PRIVATE -O1)
target_compile_definitions(olema_fuzz_targets PUBLIC OLEMA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(olema_fuzz_targets PUBLIC olema_library)

add_executable(fuzz_tests mutation_test.cpp)
target_compile_options(fuzz_tests PRIVATE -O1)
target_link_libraries(fuzz_tests PRIVATE olema_fuzz_targets GTest::gtest_main)
gtest_discover_tests(fuzz_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)

# Only run.sh asks for this, as it needs clang.
add_executable(olema_fuzz EXCLUDE_FROM_ALL libfuzzer_entry.cpp)
target_link_options(olema_fuzz PRIVATE -fsanitize=fuzzer)
target_link_libraries(olema_fuzz PRIVATE olema_fuzz_targets)
