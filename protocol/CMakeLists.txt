pkg_check_modules(ZMQ REQUIRED IMPORTED_TARGET libzmq>=4.3)
pkg_search_module(MSGPACK REQUIRED IMPORTED_TARGET msgpack-c msgpack)
pkg_check_modules(SODIUM REQUIRED IMPORTED_TARGET libsodium)
find_package(Threads REQUIRED)

mf_add_folder_library(mf_protocol)
target_link_libraries(mf_protocol PUBLIC PkgConfig::ZMQ m
                      PRIVATE PkgConfig::MSGPACK PkgConfig::SODIUM Threads::Threads)
