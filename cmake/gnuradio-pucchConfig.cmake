include(CMakeFindDependencyMacro)
enable_language(C) # GNU Radio's package needs it
find_dependency(Gnuradio 3.10 COMPONENTS fft)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-pucchTargets.cmake)
