#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace rtlock {

/// UTF-8 with "\n" line ends, from UTF-8 or UTF-16 with or without a byte-order mark, or Windows-1252. Adds
/// to `notes` if the encoding is a guess. Throws InputError.
std::string decode_text(std::string bytes, const std::string& file,
                        std::vector<std::string>* notes = nullptr);

/// Throws InputError if the file is missing, unreadable or too large.
std::string read_file_bytes(const std::filesystem::path& path);

/// `read_file_bytes`, then `decode_text`.
std::string read_text_file(const std::filesystem::path& path);

/// Sorted. None if the folder cannot be read.
std::vector<std::string> files_in(const std::string& folder, std::initializer_list<std::string_view> endings);

} // namespace rtlock
