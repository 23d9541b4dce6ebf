rtlock_library(formats PUBLIC rtlock_workloads PRIVATE ${RTLOCK_YAML} pugixml::pugixml nlohmann_json::nlohmann_json PkgConfig::Zip)
if(RTLOCK_SANITIZE)
    target_compile_options(rtlock_formats PRIVATE -fsanitize=alignment)
endif()
