cmake_minimum_required(VERSION 3.13)
project(kernel C)

# Applications also include the file, with or without having given it as their toolchain.
include($ENV{UPMEM_HOME}/share/upmem/cmake/dpu.cmake)

add_library(code STATIC ../../kernels/worker.c)
file(WRITE ${CMAKE_BINARY_DIR}/empty.c "")
add_executable(worker ${CMAKE_BINARY_DIR}/empty.c)
target_compile_options(code PRIVATE -O2 -flto=thin)
target_link_options(worker PRIVATE -flto=thin -DNR_TASKLETS=2)
target_link_libraries(worker code)
