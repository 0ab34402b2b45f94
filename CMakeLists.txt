cmake_minimum_required(VERSION 3.20)
project(gr-pucch VERSION 1.1.0 LANGUAGES CXX C)

if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW) # Boost is found by its own package, not by CMake's module
endif()

option(PUCCH_TESTS "Add the targets of the tests and benchmarks" ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug or RelWithDebInfo" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra)

set(PUCCH_SANITIZE "" CACHE STRING "The compiler's sanitizers to use, such as address,undefined")
if(PUCCH_SANITIZE)
    # The loader picks among a kernel's clones before a sanitizer is ready.
    add_compile_options(-fsanitize=${PUCCH_SANITIZE} -fno-sanitize-recover=all -DPUCCH_SANITIZED
                        -O1 -g1 -D_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${PUCCH_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/GnuradioPython.cmake)
# Keeps GNU Radio's package from finding Python a second time.
set(ENABLE_PYTHON OFF CACHE INTERNAL "")
find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(pybind11 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3f)
include(cmake/VirtualUsrp.cmake)

set(PUCCH_BLOCKS_DIR ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
add_subdirectory(lib)
add_subdirectory(python/pucch)
include(cmake/Install.cmake)

if(PUCCH_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(bench)
endif()
