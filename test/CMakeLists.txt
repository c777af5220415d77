find_package(GTest REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *-test.cc)
add_executable(orchard-tests ${test_sources} $<TARGET_OBJECTS:orchard-fit-code>
                             $<TARGET_OBJECTS:orchard-floods-code> $<TARGET_OBJECTS:orchard-site-code>)
target_include_directories(orchard-tests PRIVATE .)
# The work is in the library; optimizing the tests only makes them slow to compile.
target_compile_options(orchard-tests PRIVATE -O0)
target_precompile_headers(orchard-tests PRIVATE <gtest/gtest.h>)
target_link_libraries(orchard-tests PRIVATE ${orchard_library} GTest::gtest_main)
if(orchard_unity)
  set_target_properties(orchard-tests PROPERTIES ${orchard_unity} UNITY_BUILD_BATCH_SIZE 12)
endif()
include(GoogleTest)
gtest_discover_tests(orchard-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
