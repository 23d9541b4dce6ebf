#include "formats/system_formats.hpp"

#include "base/log.hpp"
#include "base/packed_file.hpp"
#include "base/text_file.hpp"
#include "formats/amalthea/amalthea.hpp"
#include "formats/mast/mast.hpp"
#include "formats/syntax/xml.hpp"
#include "formats/table/workbook.hpp"
#include "formats/traces/derivation.hpp"
#include "formats/traces/trace_formats.hpp"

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
        {.name = "amalthea",
         .endings = {},
         .recognises =
             [](const InputFile& file, const Overrides& overrides) {
                 return is_xml(file, overrides) && amalthea::is_model(file.text);
             },
         .read =
             [](const InputFile& file, const Overrides& overrides) {
                 return amalthea::read_model(file.text, file.name, overrides);
             }},
        {.name = "mast",
         .endings = {},
         .recognises =
             [](const InputFile& file, const Overrides& overrides) {
                 return overrides.columns.empty() && mast::is_model(file.text);
             },
         .read =
             [](const InputFile& file, const Overrides& overrides) {
                 return mast::read_model(file.text, file.name, overrides);
             }},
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
                 std::string heading;
                 for (const std::string& line : loaded.heading) {
                     heading += fmt::format("# {}\n", printable(line));
                 }
                 return Converted{heading + system_yaml(loaded.system, loaded.trace), {}};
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

/// Passing over one of these would give a verdict that the user did not ask for.
void refuse_foreign_options(const Overrides& overrides, std::string_view format, const std::string& file) {
    if (overrides.margin && format != "trace") {
        throw InputError(printable(file) +
                         ": --margin scales what a trace has measured, and this is no trace");
    }
    if ((overrides.ticks || overrides.label_access) && format != "amalthea") {
        throw InputError(printable(file) +
                         ": --ticks and --label-locks are for Amalthea models, and this is none");
    }
}

SystemFile read_folder(const std::string& folder, const Overrides& overrides) {
    if (const std::vector<std::string> parts = amalthea::parts_in(folder); !parts.empty()) {
        refuse_foreign_options(overrides, "amalthea", folder);
        return amalthea::read_parts(parts, folder, overrides);
    }
    if (const std::vector<std::string> parts = files_in(folder, {".bin"}); !parts.empty()) {
        return read_system_at(parts, overrides);
    }
    throw InputError(printable(folder) +
                     ": cannot read the file: it is a folder, with no Amalthea model or sched_trace in it");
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
    const std::string unpacked = is_gzip(bytes) ? gunzipped(bytes, file) : "";
    InputFile input{file, is_gzip(bytes) ? unpacked : bytes, {}};
    std::vector<std::string> notes;
    const SystemFormat* format = format_of(input, overrides, false);
    if (format == nullptr) {
        input.text = decode_text(std::string{input.bytes}, file, &notes);
        format = format_of(input, overrides, true);
    }
    const LoggedStep logged{[&] { return fmt::format("reading {} as {}", printable(file), format->name); }};
    refuse_foreign_options(overrides, format->name, file);
    SystemFile loaded = format->read(input, overrides);
    loaded.notes.insert(loaded.notes.begin(), notes.begin(), notes.end());
    return loaded;
}

SystemFile read_system_at(std::span<const std::string> paths, const Overrides& overrides) {
    const std::string& path = paths.front();
    std::error_code ignored;
    if (paths.size() == 1 && std::filesystem::is_directory(path, ignored)) {
        return read_folder(path, overrides);
    }
    if (paths.size() > 1 || (trace_format_of(path) && !std::filesystem::is_empty(path, ignored))) {
        refuse_foreign_options(overrides, "trace", path);
        return derive_system(observe_trace(paths), overrides).file;
    }
    return read_any_system(read_file_bytes(path), path, overrides);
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
