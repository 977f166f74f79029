# It needs Blender, and Debian's Python with pytest and OpenImageIO.
add_test(NAME Blender.ShotsMatchCycles CONFIGURATIONS all
         COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/shots_test.py)
set_tests_properties(Blender.ShotsMatchCycles PROPERTIES TIMEOUT 900 ENVIRONMENT "OLEMA=${PROJECT_BINARY_DIR}/olema")
