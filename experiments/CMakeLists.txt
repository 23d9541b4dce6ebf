rtlock_library(experiments PUBLIC rtlock_catalog rtlock_formats PRIVATE SQLite::SQLite3 PkgConfig::Elf)
file(RELATIVE_PATH recorder_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/rtlock)
target_compile_definitions(rtlock_experiments PRIVATE RTLOCK_VERSION="${PROJECT_VERSION}" RTLOCK_RECORDER_FOLDER="${recorder_folder}")
