cmake_minimum_required(VERSION 3.16)
project(shapes C)

find_package(varmatch 0.1 REQUIRED)

add_executable(shapes shapes.c)
target_link_libraries(shapes PRIVATE varmatch::varmatch)

add_executable(shapes-static shapes.c)
target_link_libraries(shapes-static PRIVATE varmatch::static)
