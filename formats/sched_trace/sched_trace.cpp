#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/log.hpp"
#include "formats/sched_trace/traced_jobs.hpp"
#include "workloads/traces/observer.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::litmus {
namespace {

/// A first reading, which finds the tasks. Their jobs can then be read again with all known of them.
class TaskSurvey {
public:
    explicit TaskSurvey(std::span<const std::string> paths) : paths_(paths) {
        std::optional<TraceFacts> facts = survey();
        if (!facts) {
            log_detail("the records are far out of order, so all jobs are kept in memory");
            order_ = Order::ByFile;
            facts = survey();
        }
        facts_ = std::move(*facts);
        origin_ = std::min(origin_, facts_.system_release);
        trace.notes = facts_.notes;
        describe_tasks();
        assume_platform();
    }

    Trace trace;

    [[nodiscard]] bool states_period(TaskId task) const {
        return facts_.tasks.at(trace.pids[task]).period != zero_time;
    }

    /// Each has its task and an execution time, and time starts at zero.
    void for_each_known_job(const std::function<void(const TracedJob&)>& take) const {
        for_each_job(paths_, order_, [&](TracedJob job) {
            const auto pid = std::ranges::lower_bound(trace.pids, job.pid);
            if (pid == trace.pids.end() || *pid != job.pid) {
                throw InputError(printable(paths_.front()) + ": the trace has changed while it was read");
            }
            job.times.task = TaskId{static_cast<std::size_t>(pid - trace.pids.begin())};
            job.times.release -= origin_;
            job.times.completion -= origin_;
            job.execution = job.execution != zero_time
                                ? job.execution
                                : guess(job.pid, job.times.completion - job.times.release);
            take(job);
        });
    }

private:
    struct Jobs {
        JobTally tally;
        Time last_deadline;
        Time longest_execution;
        Time longest_without_execution; ///< A response.
    };

    std::optional<TraceFacts> survey() {
        jobs_.clear();
        return for_each_job(paths_, order_, [&](const TracedJob& job) {
            Jobs& jobs = jobs_[job.pid];
            jobs.tally.add(job.times, never);
            jobs.last_deadline = job.deadline;
            jobs.longest_execution = std::max(jobs.longest_execution, job.execution);
            if (job.execution == zero_time) {
                jobs.longest_without_execution =
                    std::max(jobs.longest_without_execution, job.times.completion - job.times.release);
            }
            origin_ = std::min(origin_, job.times.release);
        });
    }

    [[nodiscard]] Time guess(std::uint16_t pid, Time response) const {
        const Time wcet = facts_.tasks.at(pid).wcet;
        return wcet != zero_time ? std::min(wcet, response) : response;
    }

    void describe_tasks() {
        if (jobs_.empty()) {
            throw InputError(fmt::format(
                "{}: no job has both a release and a completion; pass the files of all processors{}{}",
                printable(paths_.front()), trace.notes.empty() ? "" : "\n  ",
                fmt::join(trace.notes, "\n  ")));
        }
        if (jobs_.size() > limits::tasks) {
            throw InputError(
                fmt::format("{}: there are more than {} tasks", printable(paths_.front()), limits::tasks));
        }
        std::map<std::string, int> names;
        for (const auto& [pid, task] : facts_.tasks) {
            ++names[task.name];
        }
        for (const auto& [pid, jobs] : jobs_) {
            const TracedTask& traced = facts_.tasks.at(pid);
            Task& task = trace.system.tasks.emplace_back();
            const bool has_own_name = !traced.name.empty() && names[traced.name] == 1;
            task.name = has_own_name
                            ? traced.name
                            : fmt::format("{}{}{}", traced.name, traced.name.empty() ? "" : "-", pid);
            const Time closest = traced.closest_releases != never ? traced.closest_releases
                                                                  : std::max(one_tick, jobs.last_deadline);
            task.period = traced.period != zero_time ? traced.period : closest;
            task.deadline = jobs.last_deadline > zero_time ? jobs.last_deadline : task.period;
            task.cluster = ClusterId{std::size_t{traced.partition}};
            set_short_form(task,
                           std::max({one_tick, traced.wcet, jobs.longest_execution,
                                     guess(pid, jobs.longest_without_execution)}),
                           {});
            trace.pids.push_back(pid);
            trace.tallies.push_back(jobs.tally);
        }
    }

    /// A trace does not name its scheduler. It was partitioned if its tasks name several processors and no
    /// job migrates.
    void assume_platform() {
        System& system = trace.system;
        const bool partitioned =
            std::ranges::any_of(
                system.tasks,
                [&](const Task& task) { return task.cluster != system.tasks.front().cluster; }) &&
            std::ranges::all_of(system.tasks,
                                [&](const Task& task) { return task.cluster.index() < facts_.processors; }) &&
            std::ranges::none_of(trace.tallies, [](const JobTally& tally) { return tally.migrations != 0; });
        system.platform = {facts_.processors, partitioned ? 1 : facts_.processors, {}};
        for (Task& task : system.tasks) {
            task.cluster = partitioned ? task.cluster : ClusterId{0};
        }
    }

    std::span<const std::string> paths_;
    Order order_ = Order::ByTime;
    TraceFacts facts_;
    std::map<std::uint16_t, Jobs> jobs_;
    Time origin_ = never;
};

} // namespace

Trace read_trace(std::span<const std::string> paths, bool keeps_jobs) {
    TaskSurvey survey{paths};
    Trace& trace = survey.trace;
    const bool has_misses = !std::ranges::equal(trace.tallies, trace.system.tasks, std::less_equal{},
                                                &JobTally::response, &Task::deadline);
    if (keeps_jobs || has_misses) {
        PerTask<std::vector<std::pair<RecordedJob, Time>>> kept(trace.tallies.size());
        trace.tallies.assign(kept.size(), {});
        survey.for_each_known_job([&](const TracedJob& job) {
            trace.tallies[job.times.task].add(job.times, trace.system.tasks[job.times.task].deadline);
            if (keeps_jobs) {
                kept[job.times.task].emplace_back(job.times, job.execution);
            }
        });
        for (auto& jobs : kept) {
            for (const auto& [job, execution] : std::exchange(jobs, {})) {
                trace.recorded.push_back(job);
                trace.executions.push_back(execution);
            }
        }
    }
    return std::move(trace);
}

Observation observe_trace(std::span<const std::string> paths) {
    const TaskSurvey survey{paths};
    const System& system = survey.trace.system;
    TraceObserver observer{printable(paths.front()), {}};
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        ObservedTask& seen = observer.task(observer.add_task(task.name));
        const std::vector<ProcessorId> processors = system.platform.processors_of(task.cluster);
        std::ranges::transform(processors, std::inserter(seen.affinity, seen.affinity.end()),
                               &ProcessorId::index);
        seen.period = survey.states_period(id) ? std::optional{task.period} : std::nullopt;
        seen.deadline = task.deadline;
    }
    Time end;
    survey.for_each_known_job([&](const TracedJob& job) {
        const TaskId task = job.times.task;
        observer.task(task).rhythm.add(job.times.release);
        observer.begin_job(task, job.times.release);
        observer.run(task, job.execution);
        for (const Time length : job.suspensions) {
            observer.suspend(task, length);
        }
        observer.complete_job(task, job.times.completion);
        end = std::max(end, job.times.completion);
    });
    Observation seen = std::move(observer).finish(end);
    seen.notes = survey.trace.notes;
    return seen;
}

} // namespace rtlock::litmus
