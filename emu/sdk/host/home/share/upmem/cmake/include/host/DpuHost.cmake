# Tells a host program where dpu.h and its library are.
get_filename_component(pim_upmem_home "${CMAKE_CURRENT_LIST_DIR}/../../../../.." ABSOLUTE)
if(NOT DEFINED UPMEM_HOME)
  set(UPMEM_HOME "${pim_upmem_home}")
endif()

set(DPU_HOST_INCLUDE_DIRECTORIES "${pim_upmem_home}/include/dpu")
set(DPU_HOST_LINK_DIRECTORIES "${pim_upmem_home}/lib")
set(DPU_HOST_LIBRARIES dpu)

# CMake takes a folder on the LIBRARY_PATH for the system's, and would leave it out.
list(APPEND CMAKE_BUILD_RPATH "${DPU_HOST_LINK_DIRECTORIES}")
