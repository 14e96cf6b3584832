mf_add_folder_library(mf_flashservice)
target_link_libraries(mf_flashservice PUBLIC mf_protocol OpenMP::OpenMP_C)

add_executable(mofette-broker broker/main.c)
target_link_libraries(mofette-broker PRIVATE mf_flashservice)
if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/backends/backends.c)
  add_executable(mofette-flash worker/main.c)
  target_link_libraries(mofette-flash PRIVATE mf_flashservice)
endif()
