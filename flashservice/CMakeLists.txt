if(MOFETTE_FUZZ)
  # clang needs minutes to unroll the kernels with its instrumentation in them.
  add_compile_options(-O0)
endif()

# Kernel sources are compiled once for each variant: a vector width, and either two components and
# two phases or any numbers of them. backends/persistent/persistent.c picks one at run time.
set(kernel_sources
    cubic/aqueous.c cubic/brine_viscosity.c
    cubic/eos.c cubic/phase_names.c cubic/stability.c cubic/viscosity.c
    backends/persistent/result.c backends/persistent/equations.c backends/persistent/newton.c
    backends/persistent/npipm.c backends/persistent/request.c backends/persistent/warm_flash.c
    backends/persistent/root_stability.c)
set(scalar_kernel_sources
    cubic/phase_amounts.c cubic/split.c cubic/split_search.c
    backends/persistent/placement.c backends/persistent/fallback.c backends/persistent/cold_start.c)

# The library's own copy of the kernel sources is the plain one: scalar, for any fluid.
mf_add_folder_library(mf_flashservice UNFUZZED broker service worker)
target_link_libraries(mf_flashservice PUBLIC mf_protocol OpenMP::OpenMP_C ${CMAKE_DL_LIBS})

function(mf_add_kernel width lanes components)
  set(target mf_kernel_${width}_${components})
  add_library(${target} OBJECT ${kernel_sources})
  if(lanes EQUAL 1)
    target_sources(${target} PRIVATE ${scalar_kernel_sources})
  endif()
  target_compile_definitions(${target} PRIVATE MF_LANES=${lanes} MF_VARIANT="${width}_${components}")
  if(NOT components STREQUAL any)
    target_compile_definitions(${target} PRIVATE MF_FIXED_COMPONENTS=${components})
  endif()
  target_compile_options(${target} PRIVATE ${ARGN})
  # One translation unit builds faster and inlines across files. The linter sees the plain copy.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                                             EXPORT_COMPILE_COMMANDS OFF)
  target_sources(mf_flashservice PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

mf_add_kernel(scalar 1 2)
foreach(components 2 any)
  mf_add_kernel(baseline 2 ${components})
endforeach()
# The fuzzers would find the same paths in each width.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT MOFETTE_FUZZ)
  foreach(components 2 any)
    mf_add_kernel(avx2 4 ${components} -mavx2)
    mf_add_kernel(avx512 8 ${components} -mavx512f -mavx512dq)
  endforeach()
  set_property(SOURCE simd/width.c backends/persistent/persistent.c
               PROPERTY COMPILE_DEFINITIONS MF_AVX_KERNELS)
endif()

# The example plugin is built outside the tree. This target lets the compiler and linter check it.
add_library(mf_example_plugin OBJECT ${PROJECT_SOURCE_DIR}/configs/plugin/steam.c)
target_include_directories(mf_example_plugin PRIVATE backends/plugin)

# The michelsen backend is scalar. Its variant for two components calls cubic/ in scalar_2.
set(michelsen_sources blocks.c equations.c flash.c newton.c phases.c search.c)
list(TRANSFORM michelsen_sources PREPEND backends/michelsen/)
add_library(mf_michelsen_2 OBJECT ${michelsen_sources})
target_compile_definitions(mf_michelsen_2 PRIVATE MF_LANES=1 MF_VARIANT="scalar_2"
                                                  MF_FIXED_COMPONENTS=2)
set_target_properties(mf_michelsen_2 PROPERTIES UNITY_BUILD ON EXPORT_COMPILE_COMMANDS OFF)
target_sources(mf_flashservice PRIVATE $<TARGET_OBJECTS:mf_michelsen_2>)

add_executable(mofette-broker broker/main.c)
target_link_libraries(mofette-broker PRIVATE mf_flashservice)
add_executable(mofette-flash worker/main.c)
target_link_libraries(mofette-flash PRIVATE mf_flashservice)
