pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
# The system's Python is the one that has the distribution's packages.
find_program(MOFETTE_PYTHON python3 HINTS /usr/bin REQUIRED)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_compile_definitions(MF_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                        MF_CONFIGS="${PROJECT_SOURCE_DIR}/configs"
                        MF_BIN="${PROJECT_BINARY_DIR}/bin")

# Each unit/<folder>/test_*.c is a cmocka program; the other C files there are its helpers.
foreach(folder protocol flashservice flowsolver orchestrator)
  file(GLOB programs CONFIGURE_DEPENDS unit/${folder}/test_*.c)
  file(GLOB helpers CONFIGURE_DEPENDS unit/${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*\\.c$")
  set(libraries mf_${folder} PkgConfig::CMOCKA)
  if(helpers)
    add_library(${folder}_helpers OBJECT ${helpers})
    target_link_libraries(${folder}_helpers PRIVATE ${libraries})
    list(APPEND libraries ${folder}_helpers)
  endif()
  foreach(source ${programs})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ${libraries})
    add_test(NAME ${folder}/${name} COMMAND ${name})
  endforeach()
endforeach()

# The Newton system's tests write their cases in YAML, and need a pool of real processes.
add_library(live_rig OBJECT unit/flowsolver/live/rig.c unit/flowsolver/live/differences.c)
target_link_libraries(live_rig PUBLIC mf_flowsolver mf_orchestrator PkgConfig::CMOCKA)
foreach(name test_jacobian test_continuity test_schur test_well_jacobian)
  target_link_libraries(${name} PRIVATE live_rig)
endforeach()

target_link_libraries(test_curves PRIVATE mf_orchestrator)

find_package(LAPACK REQUIRED)
target_link_libraries(test_schur PRIVATE LAPACK::LAPACK)

# The tests build this plugin as a user would. This is for the compiler's and linter's warnings.
add_library(faulty_plugin OBJECT plugin/faulty.c)
target_include_directories(faulty_plugin PRIVATE ${PROJECT_SOURCE_DIR}/flashservice/backends/plugin)

add_library(sleepy MODULE plugin/sleepy.c)
target_include_directories(sleepy PRIVATE ${PROJECT_SOURCE_DIR}/flashservice/backends/plugin)
target_link_libraries(sleepy PRIVATE m)
set_target_properties(sleepy PROPERTIES PREFIX "")

# Each test_*.py drives the built programs, as a user would. Its tests that are marked `long` make
# a second entry with that label. Status 5 is pytest's for finding none of a kind.
function(mf_add_pytest name script marks)
  add_test(NAME ${name} COMMAND ${MOFETTE_PYTHON} -B -m pytest -q -m ${marks} ${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT MOFETTE_BIN=${PROJECT_BINARY_DIR}/bin
                       SKIP_RETURN_CODE 5 ${ARGN})
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
foreach(script ${scripts})
  string(REGEX REPLACE "\\.py$" "" name ${script})
  mf_add_pytest(${name} ${script} "not long")
  file(STRINGS ${script} long_marks REGEX "mark\\.long")
  if(long_marks)
    mf_add_pytest(${name}/long ${script} long LABELS long RUN_SERIAL ON TIMEOUT 7200)
  endif()
endforeach()

# Tests run side by side, so a thread that spins takes the core from one that has work.
get_directory_property(all_tests TESTS)
set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT OMP_WAIT_POLICY=passive)

# CI runs the label `memory` under the sanitizers. It leaves out the tests of Python, of the tree
# and of accuracy, and those whose C code another file also drives.
set(memory_tests ${all_tests})
foreach(left_out
        "/long$" "^(python|schema|tree)/" "^release/test_released_(cases|python)$"
        "^install/test_tutorial$"
        "^e2e/test_(examples|limits|orchestration|physics|viewers)$"
        "^faults/test_runs$" "^network/test_hosts$"
        "^verification/test_(buckley_leverett|cold_co2|extremes|geothermal)$"
        "^verification/test_(flash_fluids|flash_tables|if97|michelsen|table)$")
  list(FILTER memory_tests EXCLUDE REGEX ${left_out})
endforeach()
set_property(TEST ${memory_tests} APPEND PROPERTY LABELS memory)

if(MOFETTE_SANITIZE)
  # A finding must not pass for one of the programs' own exit statuses.
  set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT
    ASAN_OPTIONS=exitcode=99:detect_stack_use_after_return=1
    UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp:print_suppressions=0)
endif()

# Each benchmarks/*.c is a program that benchmarks/run.py calls.
add_custom_target(benchmarks)
add_dependencies(benchmarks sleepy)
file(GLOB benchmarks CONFIGURE_DEPENDS benchmarks/*.c)
foreach(source ${benchmarks})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE mf_flashservice)
  set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ${MOFETTE_SANITIZE})
  add_dependencies(benchmarks ${name})
endforeach()
target_link_libraries(backend_speed PRIVATE mf_orchestrator)
