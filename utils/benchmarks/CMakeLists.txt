find_package(benchmark REQUIRED)

add_executable(orchard-benchmarks orchard-benchmarks.cc $<TARGET_OBJECTS:orchard-floods-code>)
target_link_libraries(orchard-benchmarks PRIVATE orchard::orchard benchmark::benchmark)
set_target_properties(orchard-benchmarks PROPERTIES
                      INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")
install(TARGETS orchard-benchmarks)
