# `rtlock record` preloads this library into other people's programs, so it needs only the C library, and no sanitizer.
set_directory_properties(PROPERTIES COMPILE_OPTIONS "" LINK_OPTIONS "")
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(rtlock_recorder MODULE ${sources})
rtlock_compile_options(rtlock_recorder)
target_compile_options(rtlock_recorder PRIVATE -O2 -fno-exceptions -fno-rtti -fno-threadsafe-statics -fasynchronous-unwind-tables
                                               -ftls-model=initial-exec -U_FORTIFY_SOURCE)
target_link_libraries(rtlock_recorder PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(rtlock_recorder PRIVATE LINKER:--as-needed LINKER:-z,now)
set_target_properties(rtlock_recorder PROPERTIES OUTPUT_NAME rtlock-recorder LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                                 CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
