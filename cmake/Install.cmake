# What is installed beside the library and the Python package, and the Debian package of it all.

file(GLOB descriptors CONFIGURE_DEPENDS grc/*.yml)
install(FILES ${descriptors} DESTINATION ${PUCCH_BLOCKS_DIR})
install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/pucch
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC PATTERN website EXCLUDE PATTERN __pycache__ EXCLUDE)
# The same as a site, if ./run docs has built it, as ./run package does first.
install(DIRECTORY ${PROJECT_BINARY_DIR}/html TYPE DOC OPTIONAL)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

configure_file(apps/pucch.in bin/pucch @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/pucch TYPE BIN)

file(GLOB commands CONFIGURE_DEPENDS python/pucch/cli/*.py python/pucch/doctor.py)
add_custom_command(OUTPUT pucch.1
    COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_BINARY_DIR}/python
            ${PUCCH_PYTHON} -B ${PROJECT_SOURCE_DIR}/cmake/manpage.py ${PROJECT_VERSION} pucch.1
    DEPENDS pucch_python cmake/manpage.py ${commands})
add_custom_target(manpage ALL DEPENDS pucch.1)
install(FILES ${PROJECT_BINARY_DIR}/pucch.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

# find_package(gnuradio-pucch) gives gnuradio::gnuradio-pucch.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-pucch)
install(EXPORT gnuradio-pucchTargets NAMESPACE gnuradio:: DESTINATION ${package_dir})
write_basic_package_version_file(gnuradio-pucchConfigVersion.cmake
    COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-pucchConfig.cmake
              ${PROJECT_BINARY_DIR}/gnuradio-pucchConfigVersion.cmake
        DESTINATION ${package_dir})

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND}
    -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
    -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-pucch developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "5G NR and LTE uplink control channel for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION
    "Blocks, a Python API and a command that send and receive PUCCH, with a\nsimulator, a virtual USRP and teaching labs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio, gir1.2-gtk-3.0, python3-numpy, python3-yaml, \
python3-matplotlib, python3-tqdm, python3-pyqt5, python3-pyqtgraph, python3-scipy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-h5py")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-distributed, gnuradio-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
