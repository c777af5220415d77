# The build inside an ns-3 source tree.
get_filename_component(orchard_folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
if(NOT orchard_folder STREQUAL "orchard")
  get_filename_component(orchard_parent ${CMAKE_CURRENT_SOURCE_DIR} DIRECTORY)
  message(FATAL_ERROR "ns-3 names a module after its folder. Rename it, then configure again:
  mv ${CMAKE_CURRENT_SOURCE_DIR} ${orchard_parent}/orchard")
endif()

find_path(ORCHARD_BOOST_INCLUDE_DIR boost/geometry.hpp)
if(NOT ORCHARD_BOOST_INCLUDE_DIR)
  message(FATAL_ERROR "orchard needs the Boost headers, 1.74 or later (Debian: libboost-dev)")
endif()
include_directories(SYSTEM ${ORCHARD_BOOST_INCLUDE_DIR})

foreach(optional netanim zigbee)
  set(orchard_have_${optional} 0)
  if(optional IN_LIST libs_to_build)
    set(orchard_have_${optional} 1)
    list(APPEND orchard_dependencies ${lib${optional}})
  endif()
endforeach()

file(STRINGS ${PROJECT_SOURCE_DIR}/VERSION ns3_release)
if(ns3_release MATCHES "^3\\.([0-9]+)")
  set(orchard_ns3_minor ${CMAKE_MATCH_1})
else()
  message(STATUS "orchard takes ns-${ns3_release} for ns-3.48, the newest release that it knows")
  set(orchard_ns3_minor 48)
endif()
configure_file(utils/cmake/orchard-config.h.in ${CMAKE_HEADER_OUTPUT_DIRECTORY}/orchard-config.h)
install(FILES ${CMAKE_HEADER_OUTPUT_DIRECTORY}/orchard-config.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)

# The estimators' loops vectorize only at this level.
if(NOT build_profile STREQUAL "debug" AND NOT MSVC)
  set(inference_sources ${orchard_sources})
  list(FILTER inference_sources INCLUDE REGEX "^model/inference/")
  set_source_files_properties(${inference_sources} PROPERTIES
                              COMPILE_OPTIONS "-O3;${orchard_math_options}"
                              SKIP_PRECOMPILE_HEADERS ON)
endif()

# test.py runs the GoogleTest program through an ns-3 suite of one case.
option(ORCHARD_TESTS "Build orchard's GoogleTest suite even without ns-3's tests" OFF)
set(orchard_suite "")
if(ENABLE_TESTS)
  find_package(GTest QUIET)
  if(GTest_FOUND)
    set(orchard_suite test/ns3-suite/orchard-suite.cc)
  else()
    message(WARNING "orchard's unit tests are left out: they need GoogleTest (Debian: libgtest-dev)")
  endif()
endif()

build_lib(LIBNAME orchard
          SOURCE_FILES ${orchard_sources}
          HEADER_FILES ${orchard_headers}
          LIBRARIES_TO_LINK ${orchard_dependencies}
          TEST_SOURCES ${orchard_suite})

set(orchard_library ${liborchard})
add_subdirectory(utils/tools)

# The launcher needs the programs in any tree. Without --enable-examples they are built on request.
if(NOT ENABLE_EXAMPLES)
  set(BLIB_LIBNAME orchard)
  add_subdirectory(examples EXCLUDE_FROM_ALL)
endif()

# ns-3 makes no such target if it was told to leave this module's tests out.
if(NOT DEFINED testorchard)
  set(testorchard "")
endif()
if(ORCHARD_TESTS OR TARGET "${testorchard}")
  add_subdirectory(test)
endif()
if(TARGET "${testorchard}")
  add_dependencies(${testorchard} orchard-tests)
  target_compile_definitions(${testorchard}
                             PRIVATE ORCHARD_TESTS_PROGRAM="$<TARGET_FILE:orchard-tests>")
endif()
