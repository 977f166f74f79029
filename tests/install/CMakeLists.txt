# A script of this folder, which is given the build folder and then what follows its name.
function(olema_install_test name script)
  cmake_parse_arguments(test "" "" "ARGUMENTS;CONFIGURATIONS" ${ARGN})
  add_test(NAME Install.${name} CONFIGURATIONS ${test_CONFIGURATIONS}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${PROJECT_BINARY_DIR} ${test_ARGUMENTS})
  set_tests_properties(Install.${name} PROPERTIES TIMEOUT 600)
endfunction()

olema_install_test(TakesThePrefixAsTheCallerMeansIt prefix_test.sh)
olema_install_test(EachExampleRendersFromAnotherFolder examples_test.sh)
olema_install_test(ManPageHasExactlyTheCommandsAndFlagsOfTheHelp man_page_test.sh)
olema_install_test(TabCompletesInBash completion_test.sh ARGUMENTS bash)

# These need the shell, or dpkg-dev.
olema_install_test(TabCompletesInZsh completion_test.sh ARGUMENTS zsh CONFIGURATIONS all)
olema_install_test(TabCompletesInFish completion_test.sh ARGUMENTS fish CONFIGURATIONS all)
olema_install_test(PackageHoldsTheSameFilesAndNeedsEachLibrary package_test.sh CONFIGURATIONS all)
olema_install_test(WheelCarriesItsLibraries wheel_test.sh CONFIGURATIONS all)
