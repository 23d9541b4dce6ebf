enable_language(C)

file(GLOB sources CONFIGURE_DEPENDS *.cpp *.c)
add_executable(rtlock_bench ${sources})
rtlock_compile_options(rtlock_bench)
target_compile_definitions(rtlock_bench PRIVATE RTLOCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(rtlock_bench PRIVATE rtlock_reports benchmark::benchmark PkgConfig::Ck)
set_target_properties(rtlock_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(rtlock_survey survey/exact.cpp survey/main.cpp survey/ordinary.cpp)
rtlock_compile_options(rtlock_survey)
target_compile_definitions(rtlock_survey PRIVATE RTLOCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(rtlock_survey PRIVATE rtlock_reports)
set_target_properties(rtlock_survey PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
