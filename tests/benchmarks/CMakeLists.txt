find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(olema_benchmarks ${sources})
target_link_libraries(olema_benchmarks PRIVATE olema_report benchmark::benchmark_main)
