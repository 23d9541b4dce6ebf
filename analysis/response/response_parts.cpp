#include "analysis/response/response_parts.hpp"

#include "analysis/response/response.hpp"

namespace rtlock::analysis {

ResponseParts parts_of(Delays& delays, TaskId task, const Response& response) {
    const Method method = response.method;
    if (response.bound >= unbounded || method == Method::Tardiness || method == Method::Test) {
        return {};
    }
    Window window = response.window;
    window.is_busy = method == Method::BusyWindow;
    const Time jitter = delays.context.task(task).jitter;
    ResponseParts parts{.work = {},
                        .blocking = {},
                        .before_release = window.length + jitter - response.bound,
                        .jitter = jitter};
    Time left = window.length;
    for (const TaskId other : delays.tasks_of(delays.context.cluster(task))) {
        if (const std::int64_t jobs = window.waiters(delays.context, other); jobs != 0) {
            parts.work.push_back({other, jobs, jobs * delays.cost(other)});
            parts.suspension += jobs * delays.context.task(other).body.suspension();
            left -= jobs * delays.demand(other);
        }
    }
    const Delay delay = window.is_busy ? Delay::PiBlocking : Delay::All;
    if (method == Method::GlobalOblivious || method == Method::LookBack) {
        const Time each = std::min(delays.of_job(task), left / window.jobs);
        parts.blocking.push_back({Cause::Direct, {{}, window.jobs, each}});
        left -= window.jobs * each;
    } else if (delays.covers(delay)) {
        WindowBlocking& program = delays.program(delay, task);
        if (const Time total = program.in(window); total <= left) { // or else a job bound gave less
            parts.blocking = program.entries();
            left -= total;
        }
    }
    if (window.is_busy) {
        parts.blocking.push_back({Cause::Direct, {{}, 1, left}});
    } else if (left != zero_time) {
        parts.work.push_back({{}, 0, left});
    }
    std::erase_if(parts.blocking,
                  [](const BlockingTerms::Entry& entry) { return entry.term.length == zero_time; });
    return parts;
}

} // namespace rtlock::analysis
