add_library(rtlock_test_main STATIC support/main.cpp)
rtlock_compile_options(rtlock_test_main)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
    target_link_libraries(rtlock_test_main PUBLIC Catch2::Catch2WithMain)
else()
    target_link_libraries(rtlock_test_main PUBLIC Catch2::Catch2)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/support/main\\.cpp$|/threads/|/record/subject\\.cpp$|/release/examples/|/fuzz/entry\\.cpp$")
add_executable(rtlock_tests ${sources})
rtlock_compile_options(rtlock_tests)
target_compile_options(rtlock_tests PRIVATE $<$<CONFIG:Release>:-O1>) # builds in half the time
target_compile_definitions(rtlock_tests PRIVATE RTLOCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                RTLOCK_SANITIZED=$<BOOL:${RTLOCK_SANITIZE}>)
if(RTLOCK_SANITIZE)
    # AddressSanitizer does not see fibers end, and would trip over its own marks on the explorer's stacks.
    # The libraries keep their stack checks.
    target_compile_options(rtlock_tests PRIVATE $<IF:$<CXX_COMPILER_ID:GNU>,--param=asan-stack=0,-mllvm=-asan-stack=0>)
endif()
target_link_libraries(rtlock_tests PRIVATE rtlock_cli rtlock_api rtlock_test_main nlohmann_json::nlohmann_json Boost::context ZLIB::ZLIB)

# Real threads, under ThreadSanitizer unless another sanitizer is in use.
file(GLOB thread_sources CONFIGURE_DEPENDS protocols/threads/*.cpp)
add_executable(rtlock_thread_tests ${thread_sources})
rtlock_compile_options(rtlock_thread_tests)
target_link_libraries(rtlock_thread_tests PRIVATE rtlock_sim rtlock_formats rtlock_test_main)
if(NOT RTLOCK_SANITIZE AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
    target_compile_options(rtlock_thread_tests PRIVATE -fsanitize=thread -O1 -g1)
    target_link_options(rtlock_thread_tests PRIVATE -fsanitize=thread)
endif()

# scripts/fuzz.sh builds this one, with Clang.
add_executable(rtlock_fuzz EXCLUDE_FROM_ALL fuzz/entry.cpp fuzz/parsers.cpp)
rtlock_compile_options(rtlock_fuzz)
target_link_libraries(rtlock_fuzz PRIVATE rtlock_formats -fsanitize=fuzzer)

foreach(folder base protocols workloads formats traces schedulers analysis sim exact experiments campaign tuning reports cli api fuzz native release)
    add_test(NAME ${folder} COMMAND rtlock_tests "[${folder}]" --warn NoAssertions)
endforeach()

# ThreadSanitizer of g++ 12 cannot cope with the address randomisation of recent kernels.
execute_process(COMMAND setarch -R true RESULT_VARIABLE no_setarch OUTPUT_QUIET ERROR_QUIET)
if(NOT no_setarch)
    set(fixed_addresses setarch -R)
endif()
add_test(NAME threads COMMAND ${fixed_addresses} $<TARGET_FILE:rtlock_thread_tests> --warn NoAssertions)

add_test(NAME installed_headers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/headers.sh ${CMAKE_CXX_COMPILER})
if(NOT RTLOCK_SANITIZE)
    add_test(NAME release_compiles COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/release/compiles.sh ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER})
    set_tests_properties(release_compiles PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped:")
endif()
add_test(NAME new_step_kind COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/workloads/new_step_kind.sh ${CMAKE_CXX_COMPILER})
add_test(NAME completion COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/completion.sh ${PROJECT_BINARY_DIR}/packaging/rtlock.bash)
add_test(NAME colour COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cli/colour.sh $<TARGET_FILE:rtlock>)
add_test(NAME failing_output COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cli/failing_output.sh $<TARGET_FILE:rtlock>)
# Other people's traces and task sets, which the project may not hold.
set(RTLOCK_REAL_FILES ${PROJECT_SOURCE_DIR}/../shared/real-files CACHE PATH "Real traces and task sets, for tests")
add_test(NAME real_files COMMAND rtlock_tests "[real-files]")
set_tests_properties(real_files PROPERTIES ENVIRONMENT "RTLOCK_REAL_FILES=${RTLOCK_REAL_FILES}" SKIP_REGULAR_EXPRESSION "Skipped:")

set(run_page ${CMAKE_CURRENT_SOURCE_DIR}/docs/commands.sh $<TARGET_FILE:rtlock>)
add_test(NAME readme COMMAND ${run_page} README.md build/witness.svg)
add_test(NAME tutorial COMMAND ${run_page} docs/tutorial.md build/tutorial/met.svg build/tutorial/study-report/scenario-2.svg)
add_test(NAME tuning_page COMMAND ${run_page} docs/tuning.md build/tuned.yaml)
add_test(NAME exact_page COMMAND ${run_page} docs/exact.md build/exact/fifo-spin-d-miss.yaml)

# Programs for `rtlock record` to run. A sanitizer's runtime would refuse the preloaded library.
add_subdirectory(record)
add_test(NAME recording_page COMMAND ${run_page} docs/recording.md build/recording/system.yaml)
set_tests_properties(recording_page PROPERTIES RUN_SERIAL ON)

add_test(NAME interruptions COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/campaign/interruptions.sh $<TARGET_FILE:rtlock>
                                    $<IF:$<BOOL:${RTLOCK_SANITIZE}>,1,4>)
add_test(NAME tuning_interruption COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tuning/interruption.sh $<TARGET_FILE:rtlock>)
add_test(NAME slurm COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/campaign/slurm.sh $<TARGET_FILE:rtlock>)
add_test(NAME pages COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/reports/pages.sh $<TARGET_FILE:rtlock>)
set_tests_properties(slurm pages colour PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
set_tests_properties(native threads PROPERTIES RUN_SERIAL ON TIMEOUT 600)
