rtlock_library(cli PUBLIC rtlock_reports PRIVATE Boost::program_options spdlog::spdlog)
target_compile_definitions(rtlock_cli PRIVATE RTLOCK_VERSION="${PROJECT_VERSION}")

add_executable(rtlock main.cpp)
rtlock_compile_options(rtlock)
target_link_libraries(rtlock PRIVATE rtlock_cli)
add_dependencies(rtlock rtlock_recorder)
set_target_properties(rtlock PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
