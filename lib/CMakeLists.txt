# The core is an object library, so that the tests can reach what the shared one hides.
file(GLOB core_sources CONFIGURE_DEPENDS
     kernels/*.cc config/*.cc sequence/*.cc coding/*.cc nr/*.cc lte/*.cc link/*.cc
     receiver/*.cc receiver/*/*.cc waveform/*.cc sync/*.cc sim/*.cc)
add_library(pucch-core OBJECT ${core_sources})
target_include_directories(pucch-core PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(pucch-core PUBLIC gnuradio::gnuradio-fft Eigen3::Eigen fmt::fmt
    PkgConfig::FFTW)
# Complex products without the recovery of infinities, and roots without errno: both keep loops
# from vectorising. Vectors pass by value only to functions that are inlined, so their ABI is moot.
target_compile_options(pucch-core PUBLIC -Wno-psabi
    PRIVATE -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)

# GCC would copy a struct of vectors in halves, and the next whole load would wait for both.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=256 PUCCH_HAS_MOVE_MAX)
if(PUCCH_HAS_MOVE_MAX)
    file(GLOB stage_sources CONFIGURE_DEPENDS receiver/*.cc receiver/*/*.cc)
    set_source_files_properties(${stage_sources} PROPERTIES
        COMPILE_OPTIONS "-mmove-max=256;-mstore-max=256")
endif()

file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-pucch SHARED ${block_sources})
target_include_directories(gnuradio-pucch PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(gnuradio-pucch
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fft
    PRIVATE $<BUILD_INTERFACE:pucch-core>)
set_target_properties(gnuradio-pucch PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(gnuradio-pucch PUBLIC cxx_std_17)
install(TARGETS gnuradio-pucch EXPORT gnuradio-pucchTargets)

# UHD loads every file in a module folder, so the virtual USRP has one to itself.
set(module_folder ${PROJECT_BINARY_DIR}/python/gnuradio/pucch/uhd_modules)
if(virtual_usrp_absence)
    file(REMOVE_RECURSE ${module_folder}) # An earlier build's plug-in may be for another UHD
    add_custom_target(virtual_usrp) # So that asking for it by name is no error
    return()
endif()
file(GLOB usrp_sources CONFIGURE_DEPENDS virtual_usrp/*.cc)
add_library(virtual_usrp MODULE ${usrp_sources})
target_include_directories(virtual_usrp PRIVATE . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(virtual_usrp PRIVATE PkgConfig::UHD Boost::thread)
# Before glibc 2.34, shm_open() was in a library that other systems do not have.
include(CheckSymbolExists)
check_symbol_exists(shm_open sys/mman.h PUCCH_LIBC_HAS_SHM_OPEN)
if(NOT PUCCH_LIBC_HAS_SHM_OPEN)
    target_link_libraries(virtual_usrp PRIVATE rt)
endif()
target_compile_options(virtual_usrp PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
set_target_properties(virtual_usrp PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${module_folder})
install(TARGETS virtual_usrp DESTINATION ${PUCCH_PYTHON_DIR}/gnuradio/pucch/uhd_modules)
