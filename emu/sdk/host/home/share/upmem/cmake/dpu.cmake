# Makes a CMake project build DPU programs. Give it as CMAKE_TOOLCHAIN_FILE, or include() it.
get_filename_component(pim_upmem_home "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT DEFINED UPMEM_HOME)
  set(UPMEM_HOME "${pim_upmem_home}")
endif()

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR dpu)
foreach(pim_language C ASM)
  set(CMAKE_${pim_language}_COMPILER "${pim_upmem_home}/bin/dpu-upmem-dpurte-clang")
endforeach()

# CMake's own test programs have a main with parameters, which a DPU's compiler refuses. So it is
# told what the compiler is: the SDK's is a clang 12.
if(NOT CMAKE_C_COMPILER_LOADED)
  set(CMAKE_C_COMPILER_ID_RUN TRUE)
  set(CMAKE_C_COMPILER_ID Clang)
  set(CMAKE_C_COMPILER_VERSION 12.0.0)
  set(CMAKE_C_COMPILER_FRONTEND_VARIANT GNU)
  set(CMAKE_C_COMPILER_FORCED TRUE)
endif()
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

# After project(), these hold what was found for the host's compiler.
set(CMAKE_SHARED_LIBRARY_LINK_C_FLAGS "")
find_program(PIM_DPU_AR llvm-ar)
find_program(PIM_DPU_RANLIB llvm-ranlib)
if(PIM_DPU_AR AND PIM_DPU_RANLIB)
  set(CMAKE_AR "${PIM_DPU_AR}")
  set(CMAKE_RANLIB "${PIM_DPU_RANLIB}")
endif()
