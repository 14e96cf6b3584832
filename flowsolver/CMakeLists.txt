pkg_check_modules(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
find_package(MPI REQUIRED COMPONENTS C)
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "PETSc loads the MPI build of HDF5, so the flow solver needs that one too")
endif()
find_path(SCOTCH_INCLUDE_DIR scotch.h PATH_SUFFIXES scotch REQUIRED)
find_library(SCOTCH_LIBRARY scotch REQUIRED)
find_library(SCOTCH_ERROR_LIBRARY scotcherr REQUIRED)

mf_add_folder_library(mf_flowsolver UNFUZZED equations linear results)
target_link_libraries(mf_flowsolver PUBLIC mf_protocol PkgConfig::PETSC MPI::MPI_C HDF5::HDF5
                                           OpenMP::OpenMP_C)
target_include_directories(mf_flowsolver SYSTEM PRIVATE ${SCOTCH_INCLUDE_DIR})
target_link_libraries(mf_flowsolver PRIVATE ${SCOTCH_LIBRARY} ${SCOTCH_ERROR_LIBRARY})

add_executable(mofette-flow main.c)
target_link_libraries(mofette-flow PRIVATE mf_flowsolver)
