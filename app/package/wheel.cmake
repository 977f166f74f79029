# What a wheel holds: the Python package, with the program and every library that they need inside it.
set(options COMPONENT wheel EXCLUDE_FROM_ALL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/app/python/olema DESTINATION . ${options} PATTERN __pycache__ EXCLUDE)
install(TARGETS olema_python RUNTIME_DEPENDENCY_SET libraries DESTINATION olema ${options})
install(TARGETS olema RUNTIME_DEPENDENCY_SET libraries DESTINATION olema/bin ${options})
install(CODE "set(package \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/olema\")" ${options})
install(RUNTIME_DEPENDENCY_SET libraries DESTINATION olema/libs ${options}
        # Every Linux has these, and a second copy would clash with Python's own.
        PRE_EXCLUDE_REGEXES "^(ld-linux|lib(c|m|dl|rt|pthread|stdc[+][+]|gcc_s)[.]so)")
install(SCRIPT ${CMAKE_CURRENT_LIST_DIR}/wheel_libraries.cmake ${options})
if(SKBUILD)
  # Unlike a RUNPATH, an RPATH also serves what the libraries themselves need.
  set_target_properties(olema_python PROPERTIES INSTALL_RPATH $ORIGIN/libs)
  set_target_properties(olema PROPERTIES INSTALL_RPATH $ORIGIN/../libs)
  foreach(target olema olema_python)
    set_property(TARGET ${target} APPEND PROPERTY LINK_OPTIONS LINKER:--disable-new-dtags)
  endforeach()
endif()
