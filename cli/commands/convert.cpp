#include "cli/common.hpp"
#include "formats/system_formats.hpp"
#include "formats/traces/trace_formats.hpp"

#include <filesystem>
#include <fmt/format.h>
#include <map>

namespace rtlock::cli {
namespace {

constexpr TypedOption<const SystemFormat*> to_option{
    {"to", "FORMAT", "yaml, schedcat, simso, csv or rt-app; default: by the name, else yaml"},
    [](std::string_view name) { return &output_format_named(name); }};

/// Whether the last file is one more of a sched_trace, and not the one to write.
bool is_part_of_trace(const std::vector<std::string>& files) {
    std::error_code ignored;
    return trace_format_of(files.front()) == TraceFormat::SchedTrace &&
           trace_format_of(files.back()) == TraceFormat::SchedTrace &&
           (files.back().ends_with(".bin") || !std::filesystem::is_empty(files.back(), ignored));
}

std::string take_last(std::vector<std::string>& files) {
    std::string last = std::move(files.back());
    files.pop_back();
    return last;
}

Exit run_convert(const Arguments& arguments, Console& console) {
    std::vector<std::string> files = arguments.operands();
    const std::string target = arguments.has("out") || files.size() < 2 || is_part_of_trace(files)
                                   ? arguments.text("out")
                                   : take_last(files);
    if (files.empty() || (files.size() > 1 && trace_format_of(files.front()) != TraceFormat::SchedTrace)) {
        throw InputError("name the file to read, and optionally one to write");
    }
    for (const std::string& file : files) {
        if (std::error_code ignored; std::filesystem::equivalent(file, target, ignored)) {
            throw InputError(printable(target) + ": converting a file onto itself could lose some of it");
        }
    }
    const SystemFormat& format = arguments.has("to") ? **arguments.get(to_option) : output_format_for(target);
    const SystemFile loaded = load_system(files, load_options(arguments));
    console.notes(loaded.notes);
    const Converted converted =
        convert(loaded, format, loaded.until.value_or(sim::default_horizon(loaded.system).until));
    console.notes(converted.losses);
    write_or_print(target, converted.text, console);
    return Exit::Done;
}

} // namespace

Command convert_command() {
    const std::vector<Option> options =
        with_overrides({to_option, {"out", "FILE", "default: standard output"}});
    return {"convert",
            "SYSTEM [FILE]",
            "write a system in another format, or derive one from a trace",
            "Like every command it reads YAML, JSON, tables, the files of SchedCAT, SimSo, Amalthea and "
            "MAST, and traces.\n"
            "It notes what a format cannot hold. A name that ends in .json means rt-app's format, which it "
            "only writes.",
            options,
            {"configs/demo-tasks.csv --processors 2", "configs/demo.yaml --to schedcat --out demo.xml",
             "app.trace system.yaml --margin 1.2"},
            run_convert};
}

} // namespace rtlock::cli
