# The build against an installed ns-3.
include(GNUInstallDirs)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" orchard_top_level)
option(ORCHARD_PROGRAMS "Build the example programs" ${orchard_top_level})
option(ORCHARD_TESTS "Build the tests (needs GoogleTest)" OFF)
option(ORCHARD_BENCHMARKS "Build the benchmarks (needs Google Benchmark)" OFF)
option(ORCHARD_ASSERTS "Compile the module with ns-3's asserts" ON)
option(ORCHARD_UNITY "Compile many sources as one: fast from scratch, slow after an edit" ON)
option(ORCHARD_WERROR "Treat warnings as errors" OFF)
option(ORCHARD_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(orchard_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(ns3 REQUIRED)
include(utils/cmake/orchardNs3.cmake)
find_package(Boost 1.74 REQUIRED CONFIG)
if(NOT CMAKE_CXX_STANDARD GREATER orchard_cxx_standard)
  set(CMAKE_CXX_STANDARD ${orchard_cxx_standard})
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

add_compile_options(-Wall -Wextra -Wundef $<$<BOOL:${ORCHARD_WERROR}>:-Werror>)
if(ORCHARD_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# Headers are included as ns3/orchard-*.h, as in an ns-3 tree.
set(orchard_include_dir ${PROJECT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${orchard_include_dir}/ns3)
file(GLOB earlier_links ${orchard_include_dir}/ns3/*)
list(FILTER earlier_links EXCLUDE REGEX "orchard-(config|module)[.]h$")
if(earlier_links)
  file(REMOVE ${earlier_links})
endif()
set(module_header "#pragma once\n")
foreach(header ${orchard_headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${header} ${orchard_include_dir}/ns3/${name} SYMBOLIC)
  string(APPEND module_header "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT ${orchard_include_dir}/ns3/orchard-module.h CONTENT "${module_header}")

foreach(optional netanim zigbee)
  set(orchard_have_${optional} 0)
  if(TARGET ${orchard_ns3_prefix}${optional})
    set(orchard_have_${optional} 1)
  endif()
endforeach()
configure_file(utils/cmake/orchard-config.h.in ${orchard_include_dir}/ns3/orchard-config.h)

add_library(orchard SHARED)
add_library(orchard::orchard ALIAS orchard)
set_target_properties(orchard PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
target_compile_features(orchard PUBLIC cxx_std_${orchard_cxx_standard})
target_include_directories(orchard PUBLIC $<BUILD_INTERFACE:${orchard_include_dir}>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set(orchard_ns3 aodv internet lr-wpan energy)
if(orchard_have_zigbee)
  list(APPEND orchard_ns3 zigbee)
endif()
list(TRANSFORM orchard_ns3 PREPEND ${orchard_ns3_prefix})
set(orchard_private Boost::headers $<TARGET_NAME_IF_EXISTS:${orchard_ns3_prefix}netanim>)
set(orchard_asserts $<$<BOOL:${ORCHARD_ASSERTS}>:NS3_ASSERT_ENABLE>)
target_link_libraries(orchard PUBLIC ${orchard_ns3} PRIVATE ${orchard_private})
target_compile_definitions(orchard PUBLIC $<BUILD_INTERFACE:${orchard_asserts}>)

# Most of the cost of a source file is in ns-3's headers and templates, which files that are
# compiled together pay only once. They then share one anonymous namespace, so their private names
# must differ. NS_LOG_COMPONENT_DEFINE gives every file a static g_log.
set(orchard_unity UNITY_BUILD ${ORCHARD_UNITY} UNITY_BUILD_BATCH_SIZE 0 UNITY_BUILD_UNIQUE_ID g_log)

# orchard_part(NAME OPTIMIZATION REGEX): makes a part of the library from the sources that match
# and that no earlier part took.
set(orchard_unclaimed ${orchard_sources})
macro(orchard_part name optimization regex)
  set(part_sources ${orchard_unclaimed})
  list(FILTER part_sources INCLUDE REGEX "${regex}")
  list(FILTER orchard_unclaimed EXCLUDE REGEX "${regex}")
  add_library(orchard-${name} OBJECT ${part_sources})
  set_target_properties(orchard-${name} PROPERTIES
                        POSITION_INDEPENDENT_CODE ON VISIBILITY_INLINES_HIDDEN ON ${orchard_unity})
  target_include_directories(orchard-${name} PRIVATE ${orchard_include_dir})
  target_link_libraries(orchard-${name} PRIVATE ${orchard_ns3} ${orchard_private})
  target_compile_definitions(orchard-${name} PRIVATE ${orchard_asserts} NS3_LOG_ENABLE)
  target_compile_options(orchard-${name} PRIVATE ${orchard_math_options}
                         $<$<CONFIG:Release>:${optimization}>
                         $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
endmacro()

# Optimizing takes most of a build's time, so each part gets only as much as it repays.
orchard_part(geometry -O0 "orchard-(polygon|deployment|geojson)[.]")
orchard_part(files -O1 "^helper/files/|^model/deployment/|/orchard-field[.]|^model/inference/fit/")
orchard_part(inference -O3 "^model/inference/")
orchard_part(statistics -O1 "^model/statistics/|orchard-(statistics|pcap)-helper[.]")
orchard_part(network -O2 "^model/")
orchard_part(helpers -O0 ".")
# Of the copies of a template, the linker keeps the first, which must be the fastest.
foreach(part inference network statistics files geometry helpers)
  target_sources(orchard PRIVATE $<TARGET_OBJECTS:orchard-${part}>)
endforeach()

set(orchard_library orchard)
add_subdirectory(utils/tools)
if(ORCHARD_PROGRAMS)
  add_subdirectory(examples)
endif()
if(ORCHARD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
if(ORCHARD_BENCHMARKS)
  add_subdirectory(utils/benchmarks)
endif()
if(orchard_top_level)
  include(utils/cmake/install.cmake)
endif()
