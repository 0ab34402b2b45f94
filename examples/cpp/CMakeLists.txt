cmake_minimum_required(VERSION 3.20)
project(pucch_example LANGUAGES CXX)

find_package(gnuradio-pucch 1.0 REQUIRED)
add_executable(round_trip round_trip.cc)
target_link_libraries(round_trip PRIVATE gnuradio::gnuradio-pucch)
