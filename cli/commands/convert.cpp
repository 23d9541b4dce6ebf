#include "cli/common.hpp"
#include "formats/system_formats.hpp"

#include <filesystem>
#include <fmt/format.h>
#include <map>

namespace rtlock::cli {
namespace {

constexpr TypedOption<const SystemFormat*> to_option{
    {"to", "FORMAT", "yaml, schedcat, simso, csv or rt-app; default: by the name, else yaml"},
    [](std::string_view name) { return &output_format_named(name); }};

Exit run_convert(const Arguments& arguments, Console& console) {
    const std::vector<std::string>& files = arguments.operands();
    if (files.empty() || files.size() > (arguments.has("out") ? 1U : 2U)) {
        throw InputError("name the file to read, and optionally one to write");
    }
    const std::string target = files.size() == 2 ? files[1] : arguments.text("out");
    if (std::error_code ignored; std::filesystem::equivalent(files[0], target, ignored)) {
        throw InputError(printable(target) + ": converting a file onto itself could lose some of it");
    }
    const SystemFormat& format = arguments.has("to") ? **arguments.get(to_option) : output_format_for(target);
    const SystemFile loaded = load_system(files[0], load_options(arguments));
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
            "write a system in another format",
            "Like every command it reads YAML, JSON, SchedCAT's and SimSo's XML, and tables. It notes what a "
            "format cannot hold.\nA name that ends in .json means rt-app's format, which it only writes.",
            options,
            {"configs/demo-tasks.csv --processors 2", "configs/demo.yaml --to schedcat --out demo.xml"},
            run_convert};
}

} // namespace rtlock::cli
