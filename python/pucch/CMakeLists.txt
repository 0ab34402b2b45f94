# build/python holds gnuradio/pucch: links to the sources, beside the extension module.
set(package ${PROJECT_BINARY_DIR}/python/gnuradio/pucch)
set(destination ${PUCCH_PYTHON_DIR}/gnuradio/pucch)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(pucch_python NO_EXTRAS ${binding_sources})
target_link_libraries(pucch_python PRIVATE gnuradio-pucch)
target_compile_options(pucch_python PRIVATE -O1) # Glue: the build is twice as quick
file(RELATIVE_PATH to_library
     ${CMAKE_INSTALL_PREFIX}/${destination} ${CMAKE_INSTALL_FULL_LIBDIR})
if(APPLE)
    set(origin @loader_path)
else()
    set(origin $ORIGIN)
endif()
set_target_properties(pucch_python PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH "${origin}/${to_library}")
install(TARGETS pucch_python DESTINATION ${destination})

# GNU Radio's own __init__.py would put an installed gr-pucch before this one.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/python/gnuradio/__init__.py CONTENT [[
import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)
]])

# For `pucch doctor` and __version__.
file(CONFIGURE OUTPUT ${package}/built_with.json CONTENT [[
{"version": "@PROJECT_VERSION@", "gnuradio": "@Gnuradio_VERSION@", "pybind11": "@pybind11_VERSION@",
 "blocks": "@CMAKE_INSTALL_PREFIX@/@PUCCH_BLOCKS_DIR@",
 "virtual_usrp_absence": "@virtual_usrp_absence@"}
]])
install(FILES ${package}/built_with.json DESTINATION ${destination})

file(GLOB_RECURSE stale ${package}/*.py ${package}/*.yaml ${package}/*.csv)
if(stale)
    file(REMOVE ${stale})
endif()
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     *.py *.pyi py.typed *.yaml *.csv)
foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    file(MAKE_DIRECTORY ${package}/${folder})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${package}/${source} SYMBOLIC)
    install(FILES ${source} DESTINATION ${destination}/${folder})
endforeach()
