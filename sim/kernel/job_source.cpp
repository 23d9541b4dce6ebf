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
    const Arrivals arrivals = task.is_background() ? Arrivals{task.wcet()} : task.arrivals();
    return until > task.offset ? arrivals.most_in(until - task.offset) : 0;
}

/// The longest for which one job can keep a run from ending.
WideInt longest_stay(const Instance& instance, TaskId id) {
    const Task& task = instance.tasks[id];
    return WideInt{instance.longest_execution(id).ns()} +
           (task.jitter + task.body.suspension() + instance.platform.overheads.release).ns();
}

void require_room_for_priorities(const Instance& instance, Time last_release) {
    if (const Time latest = instance.priorities.latest_release(); last_release > latest) {
        throw InputError(
            fmt::format("so many priorities are shared in order of arrival that releases must end by {}",
                        time_text(latest)));
    }
}

/// Shares the execution among the runs, each in proportion to the range of its lengths.
void spread_over_runs(const Body& body, Time execution, std::vector<Time>& runs) {
    Time range_left = body.wcet();
    for (const Step& step : body.steps()) {
        range_left -= step.least_execution();
        execution -= step.least_execution();
    }
    runs.clear();
    for (const Step& step : body.steps()) {
        if (step.is_run()) {
            const Time range = step.execution() - step.least_execution();
            const Time share{range == zero_time ? 0
                                                : static_cast<std::int64_t>(WideInt{execution.ns()} *
                                                                            range.ns() / range_left.ns())};
            runs.push_back(step.least_execution() + share);
            execution -= share;
            range_left -= range;
        }
    }
}

/// Each run takes from its least length, or else from half of it.
void draw_each_run(const Body& body, Random& random, std::vector<Time>& runs) {
    runs.clear();
    for (const Step& step : body.steps()) {
        if (step.is_run()) {
            const Time least = step.least_execution();
            runs.push_back(random.between(
                least != zero_time ? least : step.execution() - step.execution() / 2, step.execution()));
        }
    }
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
    is_in_file_order_ = std::ranges::all_of(jobs, &ListedJob::is_in_file_order);
    if (!is_in_file_order_) {
        order_.load(jobs);
    }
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

const ListedJob* ListedJobs::next(TaskId task, Time /*now*/) {
    std::span<const ListedJob>& left = left_[task];
    if (left.empty()) {
        return nullptr;
    }
    const ListedJob* job = left.data();
    left = left.subspan(1);
    order_.expect(*job);
    return job;
}

GeneratedJobs::GeneratedJobs(const Instance& instance, const Generation& generation)
    : generation_(generation) {
    const Random random{generation.seed};
    for (const TaskId id : instance.tasks.ids()) {
        const Task& task = instance.tasks[id];
        streams_.push_back({&task,
                            task.offset,
                            random.stream(id.index()),
                            {id, zero_time, {}, {}},
                            generation.execution == Execution::Random || task.jitter != zero_time ||
                                (task.distribution && generation.execution == Execution::Stated)});
    }
}

const ListedJob* GeneratedJobs::next(TaskId task, Time now) {
    Stream& stream = streams_[task];
    Time release = stream.task->is_background() ? std::max(stream.earliest, now) : stream.earliest;
    if (generation_.releases == Releases::Sporadic && stream.random.one_in(2)) {
        release += stream.random.between(
            zero_time, (stream.task->is_sporadic() ? stream.task->period : stream.task->wcet()) / 2);
    }
    if (release >= generation_.until) {
        return nullptr;
    }
    stream.job.release = release;
    stream.earliest = release + stream.task->period;
    if (stream.varies) {
        draw_job(stream);
    }
    return &stream.job;
}

void GeneratedJobs::draw_job(Stream& stream) const {
    const Task& task = *stream.task;
    const Body& body = task.body;
    Random& random = stream.random;
    ListedJob& job = stream.job;
    if (task.jitter != zero_time) { // the two ends make the worst cases, so they come often
        const std::array delays{zero_time, task.jitter, random.between(zero_time, task.jitter)};
        job.delay = delays.at(std::min<std::size_t>(random.below(4), 2));
    }
    const bool is_random = generation_.execution == Execution::Random;
    if (task.distribution && generation_.execution != Execution::Wcet) {
        spread_over_runs(body, task.distribution->draw(body.bcet(), body.wcet(), random), job.runs);
    } else if (is_random && body.short_form() != nullptr && body.bcet() != zero_time) {
        spread_over_runs(body, random.between(body.bcet(), body.wcet()), job.runs);
    } else if (is_random) {
        draw_each_run(body, random, job.runs);
    }
    if (is_random && body.suspensions() != 0) {
        job.suspensions = stated_suspensions(body);
        for (ListedSuspension& suspension : job.suspensions) {
            suspension.length -= random.between(zero_time, suspension.length / 2);
            suspension.after = random.between(zero_time, 2 * suspension.after);
        }
    }
}

Horizon default_horizon(const System& system) {
    WideInt hyperperiod = 1;
    Time last_offset;
    for (const Task& task : system.tasks) {
        if (task.is_sporadic() && hyperperiod <= longest_time.ns()) {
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
        end += jobs_before(instance.tasks[task], until) * longest_stay(instance, task);
    }
    require_room_for_priorities(instance, until);
    require_room_on_clock(end);
}

void require_feasible_run(const Instance& instance, std::span<const ListedJob> jobs) {
    WideInt work = 0;
    Time last_release;
    for (const ListedJob& job : jobs) {
        work += longest_stay(instance, job.task);
        last_release = std::max(last_release, job.release);
    }
    require_room_for_priorities(instance, last_release);
    require_room_on_clock(work + last_release.ns());
}

} // namespace rtlock::sim
