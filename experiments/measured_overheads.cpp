#include "experiments/measured_overheads.hpp"

#include "base/text_file.hpp"
#include "catalog/catalog.hpp"
#include "formats/overheads/overheads_file.hpp"
#include "formats/overheads/schedcat_table.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

void apply_scheduler_columns(SystemFile& loaded, const SchedcatOverheads& table, const std::string& file) {
    System& system = loaded.system;
    const auto at = [&](std::string_view title) { return table.at(title, system.tasks.size()); };
    SchedulerOverheads& overheads = system.platform.overheads;
    overheads.context_switch = checked_sum(at("cxs"), at("schedule"));
    overheads.release = at("release");
    const Time latency = checked_sum(at("release-latency"),
                                     system.platform.all_processors() > 1 ? at("ipi-latency") : zero_time);
    for (Task& task : system.tasks) {
        task.jitter = checked_sum(task.jitter, task.is_background() ? zero_time : latency);
    }
    loaded.notes.push_back(fmt::format(
        "{}: for {} tasks, a context switch takes {} and a release {}, and latencies add {} to each jitter",
        file, system.tasks.size(), time_text(overheads.context_switch), time_text(overheads.release),
        time_text(latency)));
    if (at("tick") != zero_time) {
        system.caveats.assumptions.emplace_back("a kernel without a timer tick");
        loaded.notes.push_back(fmt::format("{}: assuming a kernel without a timer tick; a task of the "
                                           "highest priority with a wcet of {} on each processor models one",
                                           file, time_text(at("tick"))));
    }
}

/// A lock that suspends is taken and given up in a system call each.
void apply_lock_columns(System& system, const SchedcatOverheads& table) {
    const auto at = [&](std::string_view title) { return table.at(title, system.tasks.size()); };
    const Time calls =
        std::max(checked_sum(at("lock"), at("unlock")), checked_sum(at("read-lock"), at("read-unlock")));
    const Time system_calls = checked_product(2, at("syscall-in") + at("syscall-out"));
    for (const Protocol& protocol : catalog()) {
        if (!protocol.ignores_locks()) {
            system.options.overheads[std::string{protocol.name}] =
                checked_sum(calls, protocol.waiting == "spin" ? zero_time : system_calls);
        }
    }
}

} // namespace

bool is_schedcat_overheads(const std::string& file) {
    return SchedcatOverheads::recognises(read_text_file(file));
}

void apply_measured_overheads(SystemFile& loaded, const std::string& file) {
    const std::string text = read_text_file(file);
    if (!SchedcatOverheads::recognises(text)) {
        loaded.system.platform.overheads = parse_scheduler_overheads(text, file);
        return;
    }
    const SchedcatOverheads table{text, file};
    const auto has_any = [&](std::initializer_list<std::string_view> titles) {
        return std::ranges::any_of(titles, [&](std::string_view title) { return table.has(title); });
    };
    SourceLine{file}.locate([&] {
        if (has_any({"cxs", "schedule", "release", "release-latency", "ipi-latency", "tick"})) {
            apply_scheduler_columns(loaded, table, file);
        }
        if (has_any({"lock", "unlock", "read-lock", "read-unlock", "syscall-in", "syscall-out"})) {
            apply_lock_columns(loaded.system, table);
        }
    });
}

} // namespace rtlock
