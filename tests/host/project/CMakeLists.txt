# A host program, and its kernel as a project of its own, as public applications have them.
cmake_minimum_required(VERSION 3.13)
project(host C)

include(ExternalProject)
ExternalProject_Add(kernel
  SOURCE_DIR ${CMAKE_SOURCE_DIR}/kernel
  BINARY_DIR ${CMAKE_BINARY_DIR}/kernel
  CMAKE_ARGS -DCMAKE_TOOLCHAIN_FILE=$ENV{UPMEM_HOME}/share/upmem/cmake/dpu.cmake
  INSTALL_COMMAND "")

include($ENV{UPMEM_HOME}/share/upmem/cmake/include/host/DpuHost.cmake)
link_directories("${DPU_HOST_LINK_DIRECTORIES}")
add_executable(by_variables ../programs/embedded.c)
target_include_directories(by_variables PUBLIC "${DPU_HOST_INCLUDE_DIRECTORIES}")
target_link_libraries(by_variables ${DPU_HOST_LIBRARIES})
target_compile_definitions(by_variables PRIVATE KERNEL="kernel/worker")
add_dependencies(by_variables kernel)

set(PKG_CONFIG_EXECUTABLE dpu-pkg-config)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SDK REQUIRED IMPORTED_TARGET dpu)
add_executable(by_pkg_config ../programs/embedded.c)
target_link_libraries(by_pkg_config PkgConfig::SDK)
target_compile_definitions(by_pkg_config PRIVATE KERNEL="kernel/worker")
add_dependencies(by_pkg_config kernel)
