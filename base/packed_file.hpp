#pragma once

#include "base/errors.hpp"

#include <cstdint>
#include <optional>
#include <string_view>

struct gzFile_s; // NOLINT(readability-identifier-naming): zlib's name

/// Input that may be packed with gzip.
namespace rtlock {

bool is_gzip(std::string_view bytes);

/// Throws InputError if the bytes are damaged, or unpack to more than the limit.
std::string gunzipped(std::string_view bytes, const std::string& file);

/// A text file, plain or packed, a line at a time, so that its length does not matter. Any line ends will do.
class LineReader {
public:
    /// Throws InputError, as does `next`.
    explicit LineReader(std::string path);
    LineReader(const LineReader&) = delete;
    LineReader& operator=(const LineReader&) = delete;
    ~LineReader();

    /// Without its end. It lasts until the next call.
    std::optional<std::string_view> next();

    [[nodiscard]] const std::string& path() const { return path_; }
    /// Of the last line.
    [[nodiscard]] SourceLine where() const;
    [[nodiscard]] bool line_has_end() const { return line_has_end_; }
    /// The packed data ended too early.
    [[nodiscard]] bool is_cut_off() const { return is_cut_off_; }

private:
    bool fill();
    void decode_start();

    std::string path_;
    gzFile_s* file_;
    std::string buffer_;
    std::size_t start_ = 0;
    std::uint64_t bytes_ = 0;
    std::int64_t line_ = 0;
    bool follows_return_ = false;
    bool line_has_end_ = true;
    bool is_cut_off_ = false;
};

} // namespace rtlock
