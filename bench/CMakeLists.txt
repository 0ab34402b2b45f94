find_package(benchmark QUIET)
if(benchmark_FOUND)
    pybind11_add_module(pucch_timing NO_EXTRAS EXCLUDE_FROM_ALL timing.cc)
    target_link_libraries(pucch_timing PRIVATE pucch-core benchmark::benchmark)
    set_target_properties(pucch_timing PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
endif()
