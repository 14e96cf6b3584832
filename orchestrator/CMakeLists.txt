pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)

mf_add_folder_library(mf_orchestrator)
target_link_libraries(mf_orchestrator PUBLIC mf_protocol PRIVATE PkgConfig::YAML)

add_executable(mofette main.c)
target_link_libraries(mofette PRIVATE mf_orchestrator)
