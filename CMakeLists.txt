# One file for both builds: inside an ns-3 tree (contrib/orchard), or against an installed ns-3.
file(STRINGS VERSION orchard_version)
if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.20)
  project(orchard VERSION ${orchard_version} LANGUAGES CXX)
endif()

# The folders are the source list, here and in wscript-compat/wscript.
file(GLOB_RECURSE orchard_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     model/*.cc helper/*.cc)

# The installed headers, which wscript-compat/wscript and the API reference also take from here.
# Any other is private, and is included by its relative path.
set(orchard_headers
    model/inference/orchard-configuration.h
    model/inference/orchard-estimator.h
    model/deployment/orchard-deployment.h
    model/channel/orchard-propagation-loss-model.h
    model/channel/orchard-channel-effect.h
    model/radio/orchard-mac-frame.h
    model/radio/orchard-radio.h
    model/radio/orchard-radio-energy-model.h
    model/mac/orchard-plain-mac.h
    model/ipv4/orchard-radio-net-device.h
    model/application/orchard-localization-application.h
    model/application/orchard-estimated-mobility-model.h
    model/application/orchard-report-application.h
    model/aodv/orchard-forwarding-policy.h
    model/statistics/orchard-statistics.h
    model/statistics/orchard-accuracy.h
    model/statistics/orchard-csv-writer.h
    helper/orchard-deployment-helper.h
    helper/orchard-radio-helper.h
    helper/orchard-stack-helper.h
    helper/orchard-zigbee-network-helper.h
    helper/orchard-localization-helper.h
    helper/orchard-report-helper.h
    helper/orchard-energy-helper.h
    helper/orchard-statistics-helper.h
    helper/scenario/orchard-flags.h
    helper/scenario/orchard-simulation.h
    helper/files/orchard-output-folder.h)

# These let loops vectorize, and change no result.
set(orchard_math_options -fno-math-errno -fno-trapping-math)

if(COMMAND build_lib)
  # ns-3 finds a module's dependencies by searching this very file for these variables.
  set(orchard_dependencies ${libaodv} ${libinternet} ${liblr-wpan} ${libenergy})
  include(utils/cmake/contrib.cmake)
else()
  include(utils/cmake/standalone.cmake)
endif()
