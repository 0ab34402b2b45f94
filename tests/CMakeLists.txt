find_package(Boost REQUIRED COMPONENTS unit_test_framework)

# One program, and a CTest test for each file's suite.
file(GLOB core_tests CONFIGURE_DEPENDS core/qa_*.cc)
add_executable(qa_core EXCLUDE_FROM_ALL core/main.cc ${core_tests})
target_link_libraries(qa_core PRIVATE pucch-core Boost::unit_test_framework)
target_compile_options(qa_core PRIVATE -O1)
foreach(path ${core_tests})
    get_filename_component(name ${path} NAME_WE)
    add_test(NAME core.${name} COMMAND qa_core --run_test=${name})
endforeach()

add_executable(qa_blocks EXCLUDE_FROM_ALL blocks/qa_reconfiguration.cc)
target_link_libraries(qa_blocks PRIVATE gnuradio-pucch Boost::unit_test_framework)
target_compile_options(qa_blocks PRIVATE -O1)
add_test(NAME blocks.qa_reconfiguration COMMAND qa_blocks)

# These link only with Clang, as ./run fuzz does it.
add_executable(fuzz_settings EXCLUDE_FROM_ALL fuzz/fuzz_settings.cc)
add_executable(fuzz_messages EXCLUDE_FROM_ALL fuzz/fuzz_messages.cc
    ../lib/blocks/pdu.cc ../lib/blocks/user_schedule.cc)
foreach(fuzzer fuzz_settings fuzz_messages)
    target_link_libraries(${fuzzer} PRIVATE pucch-core gnuradio::gnuradio-runtime)
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
endforeach()

# The test of the installation builds this as a user would. Here the linters get to see it.
add_executable(round_trip EXCLUDE_FROM_ALL ../examples/cpp/round_trip.cc)
target_link_libraries(round_trip PRIVATE gnuradio-pucch)

file(GLOB python_tests CONFIGURE_DEPENDS python/qa_*.py)
foreach(path ${python_tests})
    get_filename_component(name ${path} NAME_WE)
    add_test(NAME python.${name} COMMAND ${PUCCH_PYTHON} -m pytest ${path})
    set_tests_properties(python.${name} PROPERTIES
        TIMEOUT 900
        SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in "
        ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTHONDONTWRITEBYTECODE=1;\
GRC_BLOCKS_PATH=${PROJECT_SOURCE_DIR}/grc;OPENBLAS_NUM_THREADS=1")
endforeach()

# ./run test --slow runs these, which take as long as all the others together.
set(slow_tests assumptions bad_samples follow_cell later_formats radio_faults real_recordings
    sim_command sparse_sync sync usrp)
list(TRANSFORM slow_tests PREPEND python.qa_)
set_tests_properties(${slow_tests} PROPERTIES LABELS slow)
