# They need Debian's Python, with pytest, OpenCV and OpenImageIO.
file(GLOB files CONFIGURE_DEPENDS *_test.py)
foreach(file ${files})
  cmake_path(GET file STEM name)
  add_test(NAME Python.${name} CONFIGURATIONS all COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(Python.${name} PROPERTIES TIMEOUT 300
                       ENVIRONMENT "OLEMA=${PROJECT_BINARY_DIR}/olema;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()
