#include "base/packed_file.hpp"
#include "base/text_file.hpp"
#include "formats/amalthea/amalthea.hpp"
#include "formats/amalthea/system_builder.hpp"

#include <fmt/format.h>

namespace rtlock::amalthea {
namespace {

namespace fs = std::filesystem;

/// Empty for any other XML.
std::string_view version_in(std::string_view text) {
    constexpr std::string_view mark = "//app4mc.eclipse.org/amalthea/";
    constexpr std::size_t head = 8192;
    text = text.substr(0, head);
    const std::size_t start = text.find(mark);
    text = start != std::string_view::npos ? text.substr(start + mark.size()) : "";
    return text.substr(0, text.find_first_not_of("0123456789."));
}

std::string text_of(const std::string& file) {
    const std::string bytes = read_file_bytes(file);
    return decode_text(is_gzip(bytes) ? gunzipped(bytes, file) : bytes, file);
}

bool refers_to_others(const std::string& file) {
    try {
        return text_of(file).find("href=") != std::string::npos;
    } catch (const InputError&) {
        return false;
    }
}

SystemFile read_texts(const std::vector<std::pair<std::string, std::string>>& parts, const std::string& name,
                      Importer importer) {
    require_set(importer.overrides(), 1, name);
    Model model;
    std::vector<std::string> names;
    for (const auto& [file, text] : parts) {
        if (!is_model(text)) {
            throw InputError(printable(file) + ": this is no Amalthea model of version 0.7 or later");
        }
        if (const std::string_view version = version_in(text); version >= "3.4") {
            importer.assume_lastingly(
                fmt::format("that version {} of Amalthea means what 3.3 does", version));
        }
        model.add_file(text, file);
        names.push_back(printable(fs::path{file}.filename().string()));
    }
    if (parts.size() > 1) {
        importer.note("the model is read from " + first_few_in_words(names, 8));
    }
    return system_of(model, std::move(importer));
}

} // namespace

bool is_model(std::string_view text) {
    return !version_in(text).empty();
}

SystemFile read_model(const std::string& text, const std::string& file, const Overrides& overrides) {
    std::vector<std::pair<std::string, std::string>> parts{{file, text}};
    Importer importer{file, overrides, TimeUnit::Microseconds};
    // APP4MC takes all files of a folder as one model, but people also keep several models in one.
    const bool is_part = text.find("href=") != std::string::npos || text.find("<tasks") == std::string::npos;
    std::error_code ignored;
    for (const std::string& other : fs::is_regular_file(file, ignored)
                                        ? parts_in(fs::absolute(file).parent_path())
                                        : std::vector<std::string>{}) {
        if (fs::equivalent(other, file, ignored)) {
            continue;
        }
        if (is_part) {
            parts.emplace_back(other, text_of(other));
        } else if (refers_to_others(other)) {
            importer.assume_lastingly(
                fmt::format("that {} is no part of the model, as it would be if you named the folder",
                            in_quotes(fs::path{other}.filename().string())));
        }
    }
    return read_texts(parts, file, std::move(importer));
}

std::vector<std::string> parts_in(const std::string& folder) {
    return files_in(folder, {".amxmi", ".amxmi.gz"});
}

SystemFile read_parts(std::span<const std::string> files, const std::string& folder,
                      const Overrides& overrides) {
    std::vector<std::pair<std::string, std::string>> parts;
    for (const std::string& file : files) {
        parts.emplace_back(file, text_of(file));
    }
    return read_texts(parts, folder, {folder, overrides, TimeUnit::Microseconds});
}

} // namespace rtlock::amalthea
