# What differs between the installed versions of ns-3. Include it after find_package(ns3).

set(orchard_ns3_minor 48) # A version between releases has no number
if(ns3_VERSION MATCHES "^3\\.([0-9]+)")
  set(orchard_ns3_minor ${CMAKE_MATCH_1})
endif()

# ns-3 does not export the language standard that its headers need.
set(orchard_cxx_standard 17)
if(orchard_ns3_minor GREATER_EQUAL 46)
  set(orchard_cxx_standard 23)
elseif(orchard_ns3_minor GREATER_EQUAL 41)
  set(orchard_cxx_standard 20)
endif()

# A module's target is this, followed by its name.
set(orchard_ns3_prefix ns3::lib)
if(TARGET ns3::core)
  set(orchard_ns3_prefix ns3::)
endif()

# The targets name folders of the machine that built ns-3, and CMake stops at one that is missing.
get_directory_property(orchard_targets IMPORTED_TARGETS)
list(FILTER orchard_targets INCLUDE REGEX "^ns3::")
foreach(orchard_target ${orchard_targets})
  get_target_property(orchard_folders ${orchard_target} INTERFACE_INCLUDE_DIRECTORIES)
  foreach(orchard_folder ${orchard_folders})
    if(NOT EXISTS ${orchard_folder} AND NOT orchard_folder MATCHES "[$]<")
      list(REMOVE_ITEM orchard_folders ${orchard_folder})
    endif()
  endforeach()
  set_property(TARGET ${orchard_target} PROPERTY INTERFACE_INCLUDE_DIRECTORIES ${orchard_folders})
endforeach()
