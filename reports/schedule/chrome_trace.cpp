#include "base/time_text.hpp"
#include "reports/json_value.hpp"
#include "reports/schedule/schedule.hpp"

#include <fmt/format.h>

namespace rtlock::reports {

std::string chrome_trace(const System& system, const sim::Timeline& timeline) {
    constexpr int tasks = 1;
    constexpr int processors = 2;
    std::string events;
    const auto add = [&](int process, std::size_t thread, const std::string& name, std::string_view rest) {
        events +=
            fmt::format(R"({}{{"pid":{},"tid":{},"name":{},{}}})", events.empty() ? "\n" : ",\n", process,
                        process * 100'000 + static_cast<int>(thread), trimmed(dump(name)), rest);
    };
    const auto label = [&](int process, std::size_t thread, const std::string& kind,
                           const std::string& name) {
        add(process, thread, kind, fmt::format(R"("ph":"M","args":{{"name":{}}})", trimmed(dump(name))));
    };
    const auto microseconds = [](Time time) { return decimal_text(time.ns(), 3); };
    label(tasks, 0, "process_name", "tasks");
    label(processors, 0, "process_name", "processors");
    for (std::size_t processor = 0; processor < system.platform.all_processors(); ++processor) {
        label(processors, processor, "thread_name", fmt::format("P{}", processor));
    }
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        label(tasks, id.index(), "thread_name", task.name);
        for (const sim::Phase& phase : timeline.phases[id]) {
            const std::string locks = locks_text(system, phase);
            const std::string what =
                fmt::format("{}{}{}{}", sim::job_state_names.of(phase.state),
                            phase.pi_blocked ? ", pi-blocked" : "", locks.empty() ? "" : "; ", locks);
            const std::string span =
                fmt::format(R"("ph":"X","ts":{},"dur":{},"args":{{"job":{}}})", microseconds(phase.from),
                            microseconds(phase.until - phase.from), phase.job + 1);
            add(tasks, id.index(), what, span);
            if (phase.processor) {
                add(processors, phase.processor.index(), task.name + ": " + what, span);
            }
        }
        for (const sim::JobRecord& job : timeline.jobs[id]) {
            add(tasks, id.index(), "release", R"("ph":"i","s":"t","ts":)" + microseconds(job.release));
            if (task.has_deadline()) {
                add(tasks, id.index(), job.response() > task.deadline ? "missed deadline" : "deadline",
                    R"("ph":"i","s":"t","ts":)" + microseconds(job.release + task.deadline));
            }
        }
    }
    return R"({"displayTimeUnit":"ns","traceEvents":[)" + events + "\n]}\n";
}

} // namespace rtlock::reports
