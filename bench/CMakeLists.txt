find_package(benchmark QUIET)
if(benchmark_FOUND)
    pybind11_add_module(pucch_timing NO_EXTRAS EXCLUDE_FROM_ALL
        timing.cc latency.cc soak.cc source.cc)
    target_link_libraries(pucch_timing PRIVATE pucch-core gnuradio-pucch benchmark::benchmark)
    target_link_options(pucch_timing PRIVATE
        LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
    set_target_properties(pucch_timing PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
endif()
