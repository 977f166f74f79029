find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(olema_benchmarks ${sources})
target_link_libraries(olema_benchmarks PRIVATE olema_raster olema_io olema_shade olema_tessellate benchmark::benchmark_main)
