# Run by CPack on the staged files: makes the changes by which a Debian package differs from a plain installation.
set(share ${CPACK_TEMPORARY_INSTALL_DIRECTORY}/usr/share)

execute_process(COMMAND gzip --best --no-name ${share}/man/man1/olema.1 COMMAND_ERROR_IS_FATAL ANY)

# Debian's Python looks under /usr for packages of any of its versions.
file(GLOB module ${CPACK_TEMPORARY_INSTALL_DIRECTORY}/usr/lib/python3.*)
if(module)
  file(RENAME ${module} ${CPACK_TEMPORARY_INSTALL_DIRECTORY}/usr/lib/python3)
endif()

# Debian's zsh reads site-functions only under /usr/local.
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)

include(${CMAKE_CURRENT_LIST_DIR}/notices.cmake)
write_notices(${share}/doc/olema/copyright ${compiled_in_packages})
file(CREATE_LINK ../../olema/docs ${share}/doc/olema/manual SYMBOLIC)

# Whatever the umask was.
execute_process(COMMAND chmod -R u=rwX,go=rX ${CPACK_TEMPORARY_INSTALL_DIRECTORY} COMMAND_ERROR_IS_FATAL ANY)
