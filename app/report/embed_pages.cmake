# Writes to OUTPUT the definition of pageFile(), which holds the text of every file in FOLDER.
file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*)
set(code "#include \"app/report/page_files.h\"\n\nstd::string_view olema::pageFile(std::string_view name) {\n")
foreach(name ${names})
  file(READ ${FOLDER}/${name} text)
  string(APPEND code "  if (name == \"${name}\") return R\"embedded(${text})embedded\";\n")
endforeach()
file(WRITE ${OUTPUT} "${code}  return {};\n}\n")
