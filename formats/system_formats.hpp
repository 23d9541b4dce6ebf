#pragma once

#include "formats/foreign/exporting.hpp"

namespace rtlock {

/// A file as the readers get it.
struct InputFile {
    std::string name;
    std::string_view bytes;
    std::string text; ///< Decoded. Empty until the formats that are not text have declined.
};

/// A format that holds a system.
struct SystemFormat {
    std::string_view name;
    std::vector<std::string_view> endings; ///< File name endings that select this format for writing.
    bool is_text = true;
    bool holds_jobs = false;
    bool (*recognises)(const InputFile&, const Overrides&) = nullptr; ///< Null if it is only written.
    SystemFile (*read)(const InputFile&, const Overrides&) = nullptr;
    Converted (*write)(const SystemFile&, Time duration) = nullptr; ///< Null if it is only read.
};

/// In the order in which they are tried on a file.
std::span<const SystemFormat> system_formats();

/// Tells the formats apart by their content, which may be packed with gzip. Throws InputError.
SystemFile read_any_system(const std::string& bytes, const std::string& file,
                           const Overrides& overrides = {});

/// The same for what the paths name: a file, the files of a trace, or a folder with one model or one trace.
SystemFile read_system_at(std::span<const std::string> paths, const Overrides& overrides = {});

/// These throw InputError unless there is such a format that can be written.
const SystemFormat& output_format_named(std::string_view name);
const SystemFormat& output_format_for(const std::string& path);

/// The result also lists what the format cannot hold. `duration` is for formats that say how long to run.
Converted convert(const SystemFile& loaded, const SystemFormat& format, Time duration);

} // namespace rtlock
