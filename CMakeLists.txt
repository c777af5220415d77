# One file for both builds: inside an ns-3 tree (contrib/orchard), or against an installed ns-3.
file(STRINGS VERSION orchard_version)
if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.20)
  project(orchard VERSION ${orchard_version} LANGUAGES CXX)
endif()

# The folders are the source list, here and in wscript-compat/wscript.
file(GLOB_RECURSE orchard_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     model/*.cc helper/*.cc)
file(GLOB_RECURSE orchard_headers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     model/*.h helper/*.h)
# A private header is not installed, and is included by its relative path.
list(FILTER orchard_headers EXCLUDE REGEX "-private[.]h$")

# These let loops vectorize, and change no result.
set(orchard_math_options -fno-math-errno -fno-trapping-math)

if(COMMAND build_lib)
  # ns-3 finds a module's dependencies by searching this very file for these variables.
  set(orchard_dependencies ${libaodv} ${libinternet} ${liblr-wpan} ${libenergy})
  include(utils/cmake/contrib.cmake)
else()
  include(utils/cmake/standalone.cmake)
endif()
