# Run by CPack on the staged files: makes the changes by which a Debian package differs from a plain installation.
set(share ${CPACK_TEMPORARY_INSTALL_DIRECTORY}/usr/share)

execute_process(COMMAND gzip --best --no-name ${share}/man/man1/olema.1 COMMAND_ERROR_IS_FATAL ANY)

# Debian's zsh reads site-functions only under /usr/local.
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)

# The licences of code that is compiled into the program ask that their notices go with it.
file(READ ${CMAKE_CURRENT_LIST_DIR}/copyright copyright)
foreach(package libcli11-dev libdraco-dev libhwy-dev libxxhash-dev nlohmann-json3-dev)
  file(READ /usr/share/doc/${package}/copyright notice)
  string(REGEX REPLACE "([^\n]+)" "    \\1" notice "${notice}")
  string(APPEND copyright "\nFrom ${package}:\n\n${notice}")
endforeach()
file(WRITE ${share}/doc/olema/copyright "${copyright}")
file(CREATE_LINK ../../olema/docs ${share}/doc/olema/manual SYMBOLIC)

# Whatever the umask was.
execute_process(COMMAND chmod -R u=rwX,go=rX ${CPACK_TEMPORARY_INSTALL_DIRECTORY} COMMAND_ERROR_IS_FATAL ANY)
