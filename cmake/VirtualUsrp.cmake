# Decides whether the virtual USRP is built. It implements interfaces of UHD that gain methods
# from release to release, and nothing else here should fail to build for that.
# Sets virtual_usrp_absence to the reason for leaving it out, or to nothing.

set(PUCCH_VIRTUAL_USRP AUTO CACHE STRING "Build the virtual USRP: AUTO (if it compiles), ON or OFF")
set_property(CACHE PUCCH_VIRTUAL_USRP PROPERTY STRINGS AUTO ON OFF)
string(TOUPPER "${PUCCH_VIRTUAL_USRP}" virtual_usrp_choice)
if(NOT virtual_usrp_choice MATCHES "^(AUTO|ON|OFF)$")
    message(FATAL_ERROR "PUCCH_VIRTUAL_USRP is '${PUCCH_VIRTUAL_USRP}': expected AUTO, ON or OFF")
endif()
set(virtual_usrp_log ${PROJECT_BINARY_DIR}/virtual_usrp.log)

# The trial takes seconds, so its answer is kept until the sources or UHD change.
function(try_virtual_usrp)
    set(folder ${PROJECT_SOURCE_DIR}/lib/virtual_usrp)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    file(GLOB headers CONFIGURE_DEPENDS ${folder}/*.h)
    file(GLOB uhd_version ${UHD_INCLUDEDIR}/uhd/version.hpp)
    set(inputs ${sources} ${headers} ${uhd_version})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${inputs})

    set(state "${UHD_VERSION} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_CXX_FLAGS}")
    foreach(input ${inputs})
        file(SHA1 ${input} hash)
        string(SHA1 state "${state} ${hash}")
    endforeach()
    # A failure may have had its cause elsewhere, so it is not kept.
    if(PUCCH_VIRTUAL_USRP_COMPILES AND state STREQUAL PUCCH_VIRTUAL_USRP_TRIED)
        return()
    endif()

    message(STATUS "Trying the virtual USRP against UHD ${UHD_VERSION}")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    try_compile(PUCCH_VIRTUAL_USRP_COMPILES ${PROJECT_BINARY_DIR}/try_virtual_usrp
        SOURCES ${sources}
        CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}/lib;${PROJECT_SOURCE_DIR}/include"
        LINK_LIBRARIES PkgConfig::UHD Boost::thread
        OUTPUT_VARIABLE output)
    file(WRITE ${virtual_usrp_log} "${output}")
    set(PUCCH_VIRTUAL_USRP_TRIED ${state} CACHE INTERNAL "")
endfunction()

set(virtual_usrp_absence "")
if(virtual_usrp_choice STREQUAL "OFF")
    set(virtual_usrp_absence "PUCCH_VIRTUAL_USRP is OFF")
    message(STATUS "The virtual USRP is left out: ${virtual_usrp_absence}")
    return()
endif()

pkg_check_modules(UHD IMPORTED_TARGET uhd)
set(details "")
if(NOT UHD_FOUND)
    set(virtual_usrp_absence "UHD's headers were not found")
else()
    try_virtual_usrp()
    if(NOT PUCCH_VIRTUAL_USRP_COMPILES)
        set(virtual_usrp_absence "it does not compile against UHD ${UHD_VERSION}")
        set(details " The compiler's messages are in ${virtual_usrp_log}.")
    endif()
endif()

if(virtual_usrp_absence AND virtual_usrp_choice STREQUAL "ON")
    message(FATAL_ERROR "The virtual USRP cannot be built: ${virtual_usrp_absence}.${details}")
elseif(virtual_usrp_absence)
    message(WARNING "The virtual USRP is left out: ${virtual_usrp_absence}. "
                    "Only type=virtual needs it.${details}")
endif()
