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
  foreach(source ${programs})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source} ${helpers})
    target_link_libraries(${name} PRIVATE mf_${folder} PkgConfig::CMOCKA)
    add_test(NAME ${folder}/${name} COMMAND ${name})
  endforeach()
endforeach()

# Each test_*.py drives the built programs, as a user would.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(script ${scripts})
  string(REGEX REPLACE "\\.py$" "" name ${script})
  add_test(NAME ${name} COMMAND ${MOFETTE_PYTHON} -B -m pytest -q -p no:cacheprovider ${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT MOFETTE_BIN=${PROJECT_BINARY_DIR}/bin)
endforeach()
