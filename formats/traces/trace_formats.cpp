#include "formats/traces/trace_formats.hpp"

#include "base/log.hpp"
#include "base/packed_file.hpp"
#include "formats/btf/btf.hpp"
#include "formats/recording/recording.hpp"
#include "formats/sched_trace/sched_trace.hpp"

#include <filesystem>
#include <fmt/format.h>

namespace rtlock {
namespace {

/// Its comments at the top, and the first line that is none.
std::vector<std::string> first_lines(const std::string& path) {
    constexpr std::size_t most_kept = 50;
    std::vector<std::string> kept;
    try {
        LineReader lines{path};
        while (const std::optional<std::string_view> line = lines.next()) {
            const bool is_comment = trimmed(*line).starts_with('#') || trimmed(*line).empty();
            if (!is_comment || (kept.size() < most_kept && !trimmed(*line).empty())) {
                kept.emplace_back(*line);
            }
            if (!is_comment) {
                break;
            }
        }
    } catch (const InputError&) {
        // Whichever reader gets the file will say what is wrong with it.
    }
    return kept;
}

/// Several threads may have one name.
template <class Items> void make_names_distinct(Items& items) {
    std::map<std::string, int> uses;
    for (const auto& item : items) {
        ++uses[item.name];
    }
    std::map<std::string, int> numbers;
    for (auto& item : items) {
        const std::string name = item.name;
        while (uses[item.name] > 1 || item.name.empty()) {
            const std::string numbered =
                fmt::format("{}-{}", name.empty() ? "unnamed" : name, ++numbers[name]);
            item.name = uses.try_emplace(numbered, 1).second ? numbered : name;
        }
    }
}

} // namespace

std::optional<TraceFormat> trace_format_of(const std::string& path) {
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) {
        return std::nullopt;
    }
    if (litmus::is_trace_file(path)) {
        return TraceFormat::SchedTrace;
    }
    const std::vector<std::string> lines = first_lines(path);
    if (!lines.empty() && trimmed(lines.back()).starts_with(recording::signature)) {
        return TraceFormat::Recording;
    }
    return btf::is_start_of_trace(lines) ? std::optional{TraceFormat::Btf} : std::nullopt;
}

Observation observe_trace(std::span<const std::string> paths, const ObservationOptions& options) {
    const std::string& path = paths.front();
    const std::optional<TraceFormat> format = trace_format_of(path);
    const LoggedStep logged{[&] { return "reading the trace " + printable(path); }};
    if (format == TraceFormat::SchedTrace) {
        return litmus::observe_trace(paths);
    }
    if (!format || paths.size() > 1) {
        throw InputError(printable(path) +
                         (format ? ": such a trace is one file, and more are named" : ": this is no trace"));
    }
    Observation seen =
        format == TraceFormat::Btf ? btf::read_btf(path, options) : recording::read_recording(path, options);
    if (std::ranges::all_of(seen.tasks, &ObservedTask::is_idle)) {
        throw InputError(printable(path) + ": the trace has no task that runs, waits or takes a lock");
    }
    make_names_distinct(seen.tasks);
    make_names_distinct(seen.locks);
    return seen;
}

} // namespace rtlock
