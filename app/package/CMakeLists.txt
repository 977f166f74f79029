# What is installed, and the Debian package of it.
include(GNUInstallDirs)

set(data ${CMAKE_INSTALL_DATADIR})
install(TARGETS olema)
# These lie as they do in the checkout, so that the manual's links hold.
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CHANGELOG.md DESTINATION ${data}/olema)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/scenes DESTINATION ${data}/olema
        PATTERN olema.1 EXCLUDE
        PATTERN make.sh EXCLUDE
        PATTERN __pycache__ EXCLUDE
        PATTERN *.py PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
install(FILES ${PROJECT_SOURCE_DIR}/docs/olema.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${data}/bash-completion/completions RENAME olema)
install(FILES completion.fish DESTINATION ${data}/fish/vendor_completions.d RENAME olema.fish)
install(FILES completion.zsh DESTINATION ${data}/zsh/site-functions RENAME _olema)

if(OLEMA_PYTHON)
  set(module lib/python${OLEMA_PYTHON_VERSION}/dist-packages)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/app/python/olema DESTINATION ${module} PATTERN __pycache__ EXCLUDE)
  install(TARGETS olema_python DESTINATION ${module}/olema)
  include(wheel.cmake)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian_layout.cmake)
set(CPACK_PACKAGE_CONTACT "Olema maintainers <maintainers@users.noreply.olema.example>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "REYES renderer with motion blur and depth of field")
set(CPACK_PACKAGE_DESCRIPTION "\
Olema turns a YAML scene or a 3D model into EXR frames, PNGs or a movie, on
ordinary CPUs. It draws displaced subdivision surfaces, and can also write
depth, flow and other passes.

The manual, the example scenes and their JSON Schema are in /usr/share/olema.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "blender, slurm-client")
include(CPack)
