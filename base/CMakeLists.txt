rtlock_library(base PUBLIC Boost::headers fmt::fmt Threads::Threads PRIVATE spdlog::spdlog PkgConfig::Utf8proc ZLIB::ZLIB)
