# Writes NAME.cpp, which defines NAME(): a map from the name of each file that PATTERN matches to its text.
file(GLOB paths ${PATTERN})
set(code "#include \"${HEADER}\"\n\nstd::map<std::string_view, std::string_view> olema::${NAME}() {\n  return {\n")
foreach(path ${paths})
  cmake_path(GET path FILENAME name)
  file(READ ${path} text)
  string(APPEND code "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${NAME}.cpp "${code}  };\n}\n")
