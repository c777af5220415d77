# Installation, the CMake package and the Debian package.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/orchard)
install(TARGETS orchard EXPORT orchardTargets)
install(EXPORT orchardTargets NAMESPACE orchard:: DESTINATION ${package_dir})
install(FILES ${orchard_headers} ${orchard_include_dir}/ns3/orchard-module.h
              ${orchard_include_dir}/ns3/orchard-config.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
configure_file(utils/cmake/orchardConfig.cmake.in orchardConfig.cmake @ONLY)
write_basic_package_version_file(orchardConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/orchardConfig.cmake
              ${PROJECT_BINARY_DIR}/orchardConfigVersion.cmake utils/cmake/orchardNs3.cmake
        DESTINATION ${package_dir})

if(ORCHARD_PROGRAMS)
  # The launcher looks for the tools in ../share/orchard.
  install(PROGRAMS orchard TYPE BIN)
  cmake_path(SET tools_dir NORMALIZE ${CMAKE_INSTALL_BINDIR}/../share/orchard)
  install(DIRECTORY utils/python examples/field DESTINATION ${tools_dir}
          PATTERN __pycache__ EXCLUDE)
  install(FILES README.md LICENSE CITATION.cff TYPE DOC)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The orchard maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "ns-3 module for RSSI self-localization in orchards")
set(CPACK_PACKAGE_DESCRIPTION "Simulates a sensor network that locates its own nodes over AODV.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3-matplotlib, python3-pandas, python3-scipy, parallel")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "libns3-dev, ns3, libgsl-dev, libxml2-dev, libsqlite3-dev, openssh-client, rsync")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS gdal-bin)
include(CPack)
