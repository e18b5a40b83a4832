# A project of its own. Against an installed filapol:
#
#     cmake -S examples -B build-examples && cmake --build build-examples
cmake_minimum_required(VERSION 3.16)
project(filapol_examples LANGUAGES CXX)

find_package(filapol REQUIRED)

add_executable(slow_cytosol slow_cytosol.cpp)
target_link_libraries(slow_cytosol PRIVATE filapol::filapol)
