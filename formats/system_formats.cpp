#include "formats/system_formats.hpp"

#include "base/log.hpp"
#include "base/text_file.hpp"
#include "formats/syntax/xml.hpp"
#include "formats/table/workbook.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

bool is_xml(const InputFile& file, const Overrides& overrides) {
    return trimmed(file.text).starts_with('<') && overrides.columns.empty();
}

std::vector<SystemFormat> all_formats() {
    return {
        {.name = "xlsx",
         .endings = {},
         .is_text = false,
         .recognises = [](const InputFile& file,
                          const Overrides&) { return file.bytes.starts_with("PK\x03\x04"); },
         .read = [](const InputFile& file,
                    const Overrides& overrides) { return read_workbook(file.bytes, file.name, overrides); }},
        {.name = "simso",
         .endings = {},
         .recognises =
             [](const InputFile& file, const Overrides& overrides) {
                 return is_xml(file, overrides) &&
                        std::string_view{XmlFile{file.text, file.name}.root().name()} == "simulation";
             },
         .read =
             [](const InputFile& file, const Overrides& overrides) {
                 require_set(overrides, 1, file.name);
                 return read_simso(XmlFile{file.text, file.name}, file.name, overrides);
             },
         .write = [](const SystemFile& loaded,
                     Time duration) { return write_simso(loaded.system, duration); }},
        {.name = "schedcat",
         .endings = {".xml"},
         .recognises = is_xml,
         .read =
             [](const InputFile& file, const Overrides& overrides) {
                 return read_schedcat(XmlFile{file.text, file.name}, file.name, overrides);
             },
         .write = [](const SystemFile& loaded, Time) { return write_schedcat(loaded.system); }},
        {.name = "csv",
         .endings = {".csv"},
         .recognises =
             [](const InputFile& file, const Overrides& overrides) {
                 return !overrides.columns.empty() || is_table(file.text);
             },
         .read =
             [](const InputFile& file, const Overrides& overrides) {
                 require_set(overrides, 1, file.name);
                 return read_table(sheet_of_text(file.text, file.name, overrides),
                                   Importer{file.name, overrides, TimeUnit::Microseconds});
             },
         .write = [](const SystemFile& loaded, Time) { return write_table(loaded.system); }},
        {.name = "yaml",
         .endings = {"", ".yaml", ".yml"},
         .holds_jobs = true,
         .recognises = [](const InputFile&, const Overrides&) { return true; },
         .read =
             [](const InputFile& file, const Overrides& overrides) {
                 require_set(overrides, 1, file.name);
                 return parse_system(file.text, file.name, overrides);
             },
         .write =
             [](const SystemFile& loaded, Time) {
                 return Converted{system_yaml(loaded.system, loaded.trace), {}};
             }},
        {.name = "rt-app",
         .endings = {".json"},
         .write = [](const SystemFile& loaded,
                     Time duration) { return write_rt_app(loaded.system, duration); }},
    };
}

const SystemFormat* format_of(const InputFile& file, const Overrides& overrides, bool is_text) {
    for (const SystemFormat& format : system_formats()) {
        if (format.is_text == is_text && format.recognises != nullptr && format.recognises(file, overrides)) {
            return &format;
        }
    }
    return nullptr;
}

} // namespace

std::span<const SystemFormat> system_formats() {
    static const std::vector<SystemFormat> formats = all_formats();
    return formats;
}

SystemFile read_any_system(const std::string& bytes, const std::string& file, const Overrides& overrides) {
    if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError(file +
                         ": this is an .xls file or has a password; save it as a plain .xlsx or as CSV");
    }
    InputFile input{file, bytes, {}};
    std::vector<std::string> notes;
    const SystemFormat* format = format_of(input, overrides, false);
    if (format == nullptr) {
        input.text = decode_text(bytes, file, &notes);
        format = format_of(input, overrides, true);
    }
    const LoggedStep logged{[&] { return fmt::format("reading {} as {}", printable(file), format->name); }};
    SystemFile loaded = format->read(input, overrides);
    loaded.notes.insert(loaded.notes.begin(), notes.begin(), notes.end());
    return loaded;
}

const SystemFormat& output_format_named(std::string_view name) {
    std::vector<const SystemFormat*> written;
    std::vector<std::string_view> names;
    for (const SystemFormat& format : system_formats()) {
        if (format.write != nullptr) {
            written.push_back(&format);
            names.push_back(format.name);
        }
    }
    return *written[find_name("format", name, names)];
}

const SystemFormat& output_format_for(const std::string& path) {
    const std::string ending = lower_case(std::filesystem::path{path}.extension().string());
    for (const SystemFormat& format : system_formats()) {
        if (std::ranges::count(format.endings, ending) != 0) {
            return format;
        }
    }
    throw InputError(printable(path) + ": the name does not tell the format; pass --to");
}

Converted convert(const SystemFile& loaded, const SystemFormat& format, Time duration) {
    Converted converted = format.write(loaded, duration);
    if (loaded.trace.jobs && !format.holds_jobs) {
        converted.losses.emplace_back("the listed jobs are left out");
    }
    const bool keeps_ties = format.name == "simso" || (format.holds_jobs && loaded.trace.jobs);
    if (loaded.system.ties == Ties::Fifo && !format.holds_jobs) {
        converted.losses.emplace_back(
            "equal priorities no longer run in order of arrival; read the file with --ties fifo");
    } else if (loaded.system.ties == Ties::EarlierRelease && !keeps_ties) {
        converted.losses.emplace_back(
            "of two jobs with one deadline, SimSo runs the earlier one first; after this "
            "conversion the order of the tasks decides");
    }
    return converted;
}

} // namespace rtlock
