#include "base/packed_file.hpp"

#include "base/limits.hpp"
#include "base/names.hpp"
#include "base/text_file.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <limits>
#include <utility>

#define ZLIB_CONST
#include <zlib.h>

namespace rtlock {
namespace {

constexpr unsigned block_bytes = 1U << 16U;

} // namespace

bool is_gzip(std::string_view bytes) {
    return bytes.starts_with("\x1F\x8B");
}

std::string gunzipped(std::string_view bytes, const std::string& file) {
    constexpr int gzip_only = 16 + MAX_WBITS;
    z_stream stream{};
    if (inflateInit2(&stream, gzip_only) != Z_OK) {
        throw std::bad_alloc{};
    }
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(bytes.size());
    std::string text;
    int status = Z_OK;
    while (status == Z_OK && text.size() <= limits::expanded_bytes) {
        text.resize(text.size() + block_bytes);
        stream.next_out = reinterpret_cast<Bytef*>(text.data() + text.size() - block_bytes);
        stream.avail_out = block_bytes;
        status = inflate(&stream, Z_NO_FLUSH);
        text.resize(text.size() - stream.avail_out);
        if (status == Z_STREAM_END && is_gzip(bytes.substr(bytes.size() - stream.avail_in))) {
            status = inflateReset(&stream); // packed files can be joined
        }
    }
    inflateEnd(&stream);
    if (text.size() > limits::expanded_bytes) {
        throw InputError(fmt::format("{}: unpacked, the file is larger than the limit of {} MiB", file,
                                     limits::expanded_bytes >> 20U));
    }
    if (status != Z_STREAM_END) {
        throw InputError(file + ": the packed data is damaged or cut off");
    }
    return text;
}

LineReader::LineReader(std::string path) : path_(std::move(path)), file_(gzopen(path_.c_str(), "rbe")) {
    if (file_ == nullptr) {
        throw InputError(fmt::format("{}: cannot read the file: {}", printable(path_),
                                     std::generic_category().message(errno)));
    }
}

LineReader::~LineReader() {
    gzclose(file_);
}

SourceLine LineReader::where() const {
    return {printable(path_),
            static_cast<int>(std::clamp<std::int64_t>(line_, 1, std::numeric_limits<int>::max()))};
}

bool LineReader::fill() {
    buffer_.erase(0, std::exchange(start_, 0));
    const std::size_t kept = buffer_.size();
    buffer_.resize(kept + block_bytes);
    const int count = gzread(file_, buffer_.data() + kept, block_bytes);
    int status = Z_OK;
    gzerror(file_, &status);
    if (count < 0) {
        where().fail(status == Z_ERRNO ? "cannot read the file: " + std::generic_category().message(errno)
                                       : "the packed data is damaged");
    }
    is_cut_off_ = is_cut_off_ || status == Z_BUF_ERROR;
    buffer_.resize(kept + static_cast<std::size_t>(count));
    bytes_ += static_cast<std::uint64_t>(count);
    if (bytes_ > limits::unpacked_trace_bytes && gzdirect(file_) == 0) {
        where().fail(fmt::format("unpacked, the trace is larger than the limit of {} GiB; unpack it first",
                                 limits::unpacked_trace_bytes >> 30U));
    }
    return count != 0;
}

/// No tracer writes UTF-16, but an editor may have saved it so. Such a file is decoded in one piece.
void LineReader::decode_start() {
    fill();
    if (std::string_view{buffer_}.substr(0, 4).find('\0') != std::string_view::npos) {
        while (fill()) {
            if (buffer_.size() > limits::file_bytes) {
                where().fail("a trace of this length has to be UTF-8");
            }
        }
        buffer_ = decode_text(std::move(buffer_), printable(path_));
    }
    constexpr std::string_view byte_order_mark = "\uFEFF";
    start_ = buffer_.starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
}

std::optional<std::string_view> LineReader::next() {
    if (line_++ == 0) {
        decode_start();
    }
    if (std::exchange(follows_return_, false) && (start_ < buffer_.size() || fill()) &&
        buffer_[start_] == '\n') {
        ++start_;
    }
    std::size_t length = 0;
    do {
        const std::string_view rest = std::string_view{buffer_}.substr(start_);
        length = static_cast<std::size_t>(
            std::ranges::find_if(rest, [](char letter) { return letter == '\n' || letter == '\r'; }) -
            rest.begin());
        if (length > limits::trace_line_bytes) {
            where().fail(
                fmt::format("the line is longer than the limit of {} KiB", limits::trace_line_bytes >> 10U));
        }
        line_has_end_ = length < rest.size();
    } while (!line_has_end_ && fill());
    if (!line_has_end_ && length == 0) {
        --line_;
        return std::nullopt;
    }
    const std::string_view line = std::string_view{buffer_}.substr(start_, length);
    follows_return_ = line_has_end_ && buffer_[start_ + length] == '\r';
    start_ += length + (line_has_end_ ? 1 : 0);
    return line;
}

} // namespace rtlock
