# The Debian package (cpack) and the wheel (the target `wheel`), both into packages/ of the build.
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_CONTACT "The Mofette developers" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "Mofette simulates flow with boiling and condensation, for geothermal
energy and CO2 storage. This package has the programs, the Python package,
the header for plugins, the examples and the manual.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gmsh, libopenblas0-serial, python3 (>= 3.11), python3-h5py, \
python3-matplotlib, python3-msgpack, python3-numpy, python3-yaml, python3-zmq")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, paraview, pkg-config")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)

# From a copy, since setuptools leaves its working files among the sources.
find_program(MOFETTE_PYTHON python3 HINTS /usr/bin)
add_custom_target(wheel
  COMMAND ${CMAKE_COMMAND} -E rm -rf wheel-source
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${PROJECT_SOURCE_DIR}/orchestrator/python wheel-source
  COMMAND ${CMAKE_COMMAND} -E copy ${PROJECT_SOURCE_DIR}/LICENSE wheel-source
  COMMAND ${MOFETTE_PYTHON} -m pip wheel --quiet --no-index --no-deps --no-build-isolation
          --wheel-dir ${CPACK_PACKAGE_DIRECTORY} ./wheel-source
  VERBATIM)
