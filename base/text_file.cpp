#include "base/text_file.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fmt/format.h>
#include <fstream>
#include <iconv.h>
#include <optional>
#include <vector>

namespace rtlock {
namespace {

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw MachineError(fmt::format("this system cannot convert text from {}", encoding));
    }
    constexpr std::size_t most_growth = 3;
    std::string text(bytes.size() * most_growth, '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    const bool failed = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    iconv_close(converter);
    text.resize(text.size() - out_left);
    return failed ? std::nullopt : std::optional{text};
}

std::optional<std::string> decode(std::string& bytes) {
    // Our formats start with an ASCII character, so a zero byte beside it gives UTF-16 away.
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != '\0' && bytes[1] == '\0')) {
        return to_utf8(bytes, "UTF-16LE");
    }
    if (bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0')) {
        return to_utf8(bytes, "UTF-16BE");
    }
    auto text = to_utf8(bytes, "UTF-8");
    return text ? text : to_utf8(bytes, "WINDOWS-1252");
}

} // namespace

std::string decode_text(std::string bytes, const std::string& file, std::vector<std::string>* notes) {
    const auto needs_no_decoding = [](unsigned char byte) {
        return byte != '\0' && byte != '\r' && byte < 0x80;
    };
    if (std::ranges::all_of(bytes, needs_no_decoding)) {
        return bytes;
    }
    if (notes != nullptr && bytes.find('\0') == std::string::npos && !to_utf8(bytes, "UTF-8")) {
        notes->push_back(file + ": this is not UTF-8, so it is read as Windows-1252");
    }
    const auto decoded = decode(bytes);
    if (!decoded || decoded->find('\0') != std::string::npos) {
        SourceLine{file}.fail("this is not text in UTF-8, UTF-16 or Windows-1252");
    }
    std::string_view rest = *decoded;
    constexpr std::string_view byte_order_mark = "\uFEFF";
    while (rest.starts_with(byte_order_mark)) {
        rest.remove_prefix(byte_order_mark.size());
    }
    std::string text;
    text.reserve(rest.size());
    for (std::size_t i = 0; i < rest.size(); ++i) {
        if (rest[i] != '\r') {
            text += rest[i];
        } else if (!rest.substr(i + 1).starts_with('\n')) {
            text += '\n';
        }
    }
    return text;
}

std::string read_file_bytes(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    std::array<char, 1U << 16U> block{};
    while (file && bytes.size() <= limits::file_bytes) {
        file.read(block.data(), block.size());
        bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    }
    if (bytes.size() > limits::file_bytes) {
        throw InputError(fmt::format("{}: the file is larger than the limit of {} MiB", path.string(),
                                     limits::file_bytes >> 20U));
    }
    if (!file.eof()) {
        throw InputError(fmt::format("{}: cannot read the file: {}", path.string(),
                                     std::generic_category().message(errno)));
    }
    return bytes;
}

std::vector<std::string> files_in(const std::string& folder,
                                  std::initializer_list<std::string_view> endings) {
    std::vector<std::string> files;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator{folder, ignored}) {
        if (std::ranges::any_of(
                endings, [&](std::string_view ending) { return entry.path().string().ends_with(ending); })) {
            files.push_back(entry.path());
        }
    }
    std::ranges::sort(files);
    return files;
}

std::string read_text_file(const std::filesystem::path& path) {
    return decode_text(read_file_bytes(path), path.string());
}

} // namespace rtlock
