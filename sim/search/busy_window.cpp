#include "sim/search/busy_window.hpp"

#include "base/ratio_sum.hpp"

#include <algorithm>
#include <optional>
#include <queue>
#include <utility>

namespace rtlock::sim {
namespace {

std::vector<TaskId> interfering_tasks(const Neighbourhood& near) {
    std::vector<TaskId> tasks;
    std::ranges::copy_if(near.periodic(), std::back_inserter(tasks), [&](TaskId task) {
        return task != near.under_analysis() &&
               near.instance().priorities.may_outrank(task, near.under_analysis());
    });
    return tasks;
}

/// How long the tasks can release periodically before there are too many jobs, or too much work for the
/// clock.
Time horizon_for(std::span<const TaskId> tasks, const Instance& instance, std::int64_t most_jobs) {
    double rate = 0;
    double load = 0;
    for (const TaskId task : tasks) {
        rate += instance.tasks[task].arrivals().utilization(one_tick);
        load += instance.tasks[task].arrivals().utilization(instance.longest_execution(task));
    }
    const double latest = static_cast<double>(latest_release.ns()) / 4 / std::max(load, 1.0);
    return Time{1 + static_cast<std::int64_t>(std::min(static_cast<double>(most_jobs) / rate, latest))};
}

Time horizon_of_window(const Neighbourhood& near, std::int64_t most_jobs) {
    std::vector<TaskId> tasks = interfering_tasks(near);
    tasks.push_back(near.under_analysis());
    return horizon_for(tasks, near.instance(), most_jobs);
}

/// The least offset at which the job under analysis is outranked by a job of the task released at zero.
Time first_outranked_at(TaskId task, const Neighbourhood& near) {
    const PriorityRule& priorities = near.instance().priorities;
    const TaskId own = near.under_analysis();
    if (priorities.is_fixed()) {
        return zero_time - longest_time;
    }
    return Time{priorities.level(task) - priorities.level(own)} +
           (priorities.tie_break(task) < priorities.tie_break(own) ? zero_time : one_tick);
}

/// The work that precedes the completion of the job under analysis, as its offset grows. Each job is added
/// once: when it both outranks that job and is released before the work so far is done.
class WindowSweep {
public:
    WindowSweep(const Neighbourhood& near, Time horizon)
        : instance_(near.instance()), own_(near.under_analysis()), horizon_(horizon) {
        for (const TaskId task : interfering_tasks(near)) {
            by_offset_.push({first_outranked_at(task, near), zero_time, task});
        }
    }

    /// The next window that can be longer than those before it. None at the horizon.
    std::optional<BusyWindow> next() {
        const Time offset =
            by_offset_.empty() ? own_release_ : std::clamp(by_offset_.top().key, zero_time, own_release_);
        if (offset > horizon_ || work_ > horizon_) {
            return std::nullopt;
        }
        if (offset == own_release_) {
            work_ += instance_.longest_execution(own_);
            own_release_ += instance_.tasks[own_].period;
        }
        while (work_ <= horizon_ && add_a_job(offset)) {
        }
        return BusyWindow{offset, work_};
    }

private:
    /// A task's first job that is not counted yet, keyed by what it waits for.
    struct Next {
        Time key;
        Time other; ///< Its release in `by_offset_`, and its offset in `by_release_`.
        TaskId task;

        auto operator<=>(const Next&) const = default;
    };
    using Queue = std::priority_queue<Next, std::vector<Next>, std::greater<>>;

    bool add_a_job(Time offset) {
        for (; !by_offset_.empty() && by_offset_.top().key <= offset; by_offset_.pop()) {
            by_release_.push({by_offset_.top().other, by_offset_.top().key, by_offset_.top().task});
        }
        if (by_release_.empty() || by_release_.top().key >= std::max(work_, one_tick)) {
            return false;
        }
        const Next job = by_release_.top();
        by_release_.pop();
        const Time period = instance_.tasks[job.task].period;
        work_ += instance_.longest_execution(job.task);
        by_offset_.push({job.other + period, job.key + period, job.task});
        return true;
    }

    const Instance& instance_;
    TaskId own_;
    Time horizon_;
    Queue by_offset_;
    Queue by_release_;
    Time own_release_;
    Time work_;
};

/// The length of the longest interval in which the tasks keep one processor busy, or the horizon.
Time busy_period(std::span<const TaskId> tasks, const Instance& instance, Time horizon) {
    for (Time length = one_tick; length < horizon;) {
        Time work;
        for (const TaskId task : tasks) {
            work += instance.tasks[task].arrivals().most_in(length) * instance.longest_execution(task);
        }
        if (work <= length) {
            return length;
        }
        length = work;
    }
    return horizon;
}

void add_periodic_jobs(JobSequence& jobs, TaskId task, Time first, Time until, const Instance& instance) {
    for (Time release = first; release < until; release += instance.tasks[task].period) {
        jobs.push_back({task, release, {}, {}});
    }
}

/// Releases the tasks periodically, and notes the earliest deadline that is missed.
class PeriodicJobs final : public JobSource, public Observer {
public:
    PeriodicJobs(const Neighbourhood& near, Time until)
        : near_(near), until_(until), jobs_(near.instance().tasks.size()) {}

    [[nodiscard]] Time first_miss() const { return first_miss_; }
    [[nodiscard]] std::optional<std::span<const TaskId>> tasks_with_jobs() const override {
        return near_.periodic();
    }

    const ListedJob* next(TaskId task, Time /*now*/) override {
        ListedJob& job = jobs_[task];
        job.release += std::exchange(job.task, task) ? near_.instance().tasks[task].period : zero_time;
        return job.release < std::min(until_, first_miss_) ? &job : nullptr;
    }

    void observe(const Event& event) override {
        if (event.kind == EventKind::Complete) {
            const Time deadline = event.job->release + near_.instance().tasks[event.task].deadline;
            first_miss_ = event.time > deadline ? std::min(first_miss_, deadline) : first_miss_;
        }
    }

private:
    const Neighbourhood& near_;
    Time until_;
    Time first_miss_ = never;
    PerTask<ListedJob> jobs_;
};

} // namespace

std::vector<BusyWindow> longest_busy_windows(const Neighbourhood& near, std::int64_t most_jobs) {
    std::vector<TaskId> tasks = interfering_tasks(near);
    tasks.push_back(near.under_analysis());
    const Time horizon = horizon_of_window(near, most_jobs);
    const Time busy = busy_period(tasks, near.instance(), horizon);

    constexpr std::size_t few = 8;
    std::vector<BusyWindow> best;
    WindowSweep sweep{near, horizon};
    for (auto window = sweep.next(); window && window->offset < busy; window = sweep.next()) {
        const auto negative_response = [](const BusyWindow& other) { return other.offset - other.end; };
        best.insert(std::ranges::upper_bound(best, negative_response(*window), {}, negative_response),
                    *window);
        best.resize(std::min(best.size(), few));
    }
    return best;
}

JobSequence jobs_in(const BusyWindow& window, const Neighbourhood& near, std::int64_t most_jobs) {
    const Instance& instance = near.instance();
    const TaskId own = near.under_analysis();
    const Time end =
        std::min(std::max(window.end, window.offset) + one_tick, horizon_of_window(near, most_jobs));
    JobSequence jobs;
    add_periodic_jobs(jobs, own, window.offset % instance.tasks[own].period, window.offset + one_tick,
                      instance);
    for (const TaskId task : interfering_tasks(near)) {
        add_periodic_jobs(jobs, task, zero_time,
                          std::min(end, window.offset - first_outranked_at(task, near) + one_tick), instance);
    }
    sort_jobs(jobs);
    return jobs;
}

bool outgrows_any_window(const Neighbourhood& near) {
    const Instance& instance = near.instance();
    std::vector<TaskId> tasks = interfering_tasks(near);
    tasks.push_back(near.under_analysis());
    RatioSum load;
    for (const TaskId task : tasks) {
        load.add(instance.longest_execution(task), instance.tasks[task].period);
    }
    return load > RatioSum{1};
}

bool is_overloaded(const Neighbourhood& near) {
    const Instance& instance = near.instance();
    const auto factor = [](Speed speed) {
        return static_cast<double>(millionths_of(speed)) / static_cast<double>(millionths_of(Speed::Unit));
    };
    const std::vector<Speed> speeds = instance.platform.speeds_of(near.home());
    double capacity = 0;
    for (const Speed speed : speeds) {
        capacity += factor(speed);
    }
    double load = 0;
    for (const TaskId task : near.periodic()) {
        const Task& stated = instance.tasks[task];
        // Dedicated processors take all sections off the cluster.
        const Time at_home = instance.longest_execution(task) - instance.hosted_execution(task);
        load += instance.platform.dedicated == 0
                    ? stated.arrivals().utilization(stated.wcet())
                    : stated.arrivals().utilization(at_home) * factor(speeds.back());
        if (instance.execution_on_fastest(task) > stated.period) {
            return true;
        }
    }
    return load > capacity;
}

JobSequence jobs_up_to_first_miss(Trials& trials, const Neighbourhood& near, std::int64_t most_jobs) {
    const Instance& instance = near.instance();
    // A starved job shows its miss only when the releases end, so the run grows by steps.
    constexpr std::int64_t growth = 8;
    for (std::int64_t jobs = std::ssize(near.periodic()); jobs < growth * most_jobs; jobs *= growth) {
        const Time until = horizon_for(near.periodic(), instance, std::min(jobs, most_jobs));
        PeriodicJobs source{near, until};
        Observer* const observer = &source;
        trials.kernel().run(source, {&observer, 1});
        if (source.first_miss() != never) {
            JobSequence late;
            for (const TaskId task : near.periodic()) {
                add_periodic_jobs(late, task, zero_time, std::min(until, source.first_miss() + one_tick),
                                  instance);
            }
            return late;
        }
    }
    return {};
}

} // namespace rtlock::sim
