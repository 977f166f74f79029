olema_library(olema_raster olema_core)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # By default g++ copies a struct of more than a few vectors through the stack, and leaves long chains of dependent
  # instructions in source order.
  target_compile_options(olema_raster PRIVATE --param=sra-max-scalarization-size-Ospeed=4096 -fschedule-insns -fsched-pressure -fno-tree-vectorize)
endif()
