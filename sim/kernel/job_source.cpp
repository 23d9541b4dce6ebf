#include "sim/kernel/job_source.hpp"

#include "base/errors.hpp"
#include "base/time_text.hpp"
#include "workloads/instance/instance.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

namespace rtlock::sim {
namespace {

std::int64_t jobs_before(const Task& task, Time until) {
    return until > task.offset ? task.arrivals().most_in(until - task.offset) : 0;
}

WideInt steps_before(const System& system, Time until) {
    WideInt steps = 0;
    for (const Task& task : system.tasks) {
        steps += WideInt{jobs_before(task, until)} * std::ssize(task.body.steps());
    }
    return steps;
}

/// Some job runs whenever one is pending, so a run ends by the last release plus all the work.
void require_room_on_clock(WideInt last_release_plus_work) {
    if (last_release_plus_work > 4 * WideInt{longest_time.ns()}) {
        throw InputError(
            "the jobs' work would overflow the simulation's clock of 4 x 10^18 ns; simulate a shorter time");
    }
}

} // namespace

void ListedJobs::load(std::span<const ListedJob> jobs) {
    for (const TaskId task : tasks_) {
        left_[task] = {};
    }
    tasks_.clear();
    while (!jobs.empty()) {
        const TaskId task = tasks_.emplace_back(jobs.front().task);
        std::size_t count = 0;
        while (count < jobs.size() && jobs[count].task == task) {
            ++count;
        }
        left_[task] = jobs.first(count);
        jobs = jobs.subspan(count);
    }
}

const ListedJob* ListedJobs::next(TaskId task) {
    std::span<const ListedJob>& left = left_[task];
    if (left.empty()) {
        return nullptr;
    }
    const ListedJob* job = left.data();
    left = left.subspan(1);
    return job;
}

GeneratedJobs::GeneratedJobs(const Instance& instance, const Generation& generation)
    : generation_(generation) {
    const Random random{generation.seed};
    for (const TaskId id : instance.tasks.ids()) {
        const Task& task = instance.tasks[id];
        streams_.push_back({&task, task.offset, random.stream(id.index()), {id, zero_time, {}, {}}});
    }
}

const ListedJob* GeneratedJobs::next(TaskId task) {
    Stream& stream = streams_[task];
    Time release = stream.earliest;
    if (generation_.releases == Releases::Sporadic && stream.random.one_in(2)) {
        release += stream.random.between(zero_time, stream.task->period / 2);
    }
    if (release >= generation_.until) {
        return nullptr;
    }
    stream.job.release = release;
    stream.earliest = release + stream.task->period;
    if (generation_.execution == Execution::Random) {
        draw_runs(stream);
    }
    return &stream.job;
}

void GeneratedJobs::draw_runs(Stream& stream) {
    stream.job.runs.clear();
    for (const Step& step : stream.task->body.steps()) {
        if (step.is_run()) {
            stream.job.runs.push_back(
                stream.random.between(step.execution() - step.execution() / 2, step.execution()));
        }
    }
}

Horizon default_horizon(const System& system) {
    WideInt hyperperiod = 1;
    Time last_offset;
    for (const Task& task : system.tasks) {
        if (hyperperiod <= longest_time.ns()) {
            hyperperiod *=
                task.period.ns() / std::gcd(static_cast<std::int64_t>(hyperperiod), task.period.ns());
        }
        last_offset = std::max(last_offset, task.offset);
    }
    const WideInt whole = hyperperiod + last_offset.ns();
    constexpr std::int64_t affordable_steps = 5'000'000;
    if (whole <= longest_time.ns() &&
        steps_before(system, Time{static_cast<std::int64_t>(whole)}) <= affordable_steps) {
        return {Time{static_cast<std::int64_t>(whole)}, true};
    }
    // The largest round time, 1, 2 or 5 times a power of ten, that is affordable.
    Time until = one_tick;
    for (Time power = one_tick; power < longest_time; power = 10 * power) {
        for (const Time longer : {2 * power, 5 * power, 10 * power}) {
            until = steps_before(system, longer) <= affordable_steps ? longer : until;
        }
    }
    return {until, false};
}

void require_feasible_run(const Instance& instance, Time until) {
    constexpr std::int64_t most_steps = 1'000'000'000'000;
    if (steps_before(instance.system, until) > most_steps) {
        throw InputError(fmt::format(
            "simulating {} takes more than 10^12 steps, which is the limit; choose a shorter time",
            time_text(until)));
    }
    WideInt end = until.ns();
    for (const TaskId task : instance.tasks.ids()) {
        end += WideInt{jobs_before(instance.tasks[task], until)} * instance.longest_execution(task).ns();
    }
    require_room_on_clock(end);
}

void require_feasible_run(const Instance& instance, std::span<const ListedJob> jobs) {
    WideInt work = 0;
    Time last_release;
    for (const ListedJob& job : jobs) {
        work += instance.longest_execution(job.task).ns();
        last_release = std::max(last_release, job.release);
    }
    require_room_on_clock(work + last_release.ns());
}

} // namespace rtlock::sim
