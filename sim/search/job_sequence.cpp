#include "sim/search/job_sequence.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace rtlock::sim {

BodyLayout::BodyLayout(const Task& task, Time horizon)
    : task_(&task), stated_suspensions_(stated_suspensions(task.body)), total_gap_(task.body.total_gap()),
      usual_period_(task.is_background() ? task.wcet() : task.period),
      usual_deadline_(task.has_deadline() ? task.deadline : horizon) {
    usual_period_ = task.recurrence == Recurrence::Once ? horizon : usual_period_;
    bool starts_segment = true;
    walk_steps(task.body.steps(), [&](const StepInBody& at) {
        at.step.match(
            [&](const RunStep& run) {
                runs_.push_back({run.length, !at.held.empty(), at.section, run.least,
                                 std::exchange(starts_segment, false)});
            },
            [&](const LockStep&) {
                locks_.push_back({runs_.size(), at.opens_section(), at.section});
            },
            [](const UnlockStep&) {},
            [&](const SuspendStep&) {
                runs_before_suspension_.push_back(runs_.size());
                starts_segment = true;
            },
            [&](const YieldStep&) { starts_segment = true; });
    });
}

ListedJob BodyLayout::stated_job(TaskId task, Time release) const {
    ListedJob job{task, release, {}, {}};
    restate(job);
    return job;
}

void BodyLayout::restate(ListedJob& job) const {
    job.order.clear();
    job.delay = zero_time;
    job.suspensions = stated_suspensions_;
    job.runs.resize(runs());
    std::ranges::transform(runs_, job.runs.begin(), &Run::length);
}

std::size_t BodyLayout::lock_after(std::size_t runs) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(locks_, runs, {}, &Lock::runs_before) -
                                    locks_.begin());
}

Time BodyLayout::stated(const ListedJob& job, std::size_t run) const {
    const bool is_moved = !job.order.empty() && is_locked(run);
    return runs_[is_moved ? runs_before(job.order[runs_[run].section]) : run].length;
}

Time BodyLayout::longest(const ListedJob& job, std::size_t run) const {
    if (!is_floating() || is_locked(run)) {
        return stated(job, run);
    }
    Time left = total_gap_;
    for (std::size_t other = 0; other < runs(); ++other) {
        left -= other == run || is_locked(other) ? zero_time : job.runs[other];
    }
    return left;
}

void BodyLayout::lengthen_to_least(ListedJob& job) const {
    Time missing = task_->body.bcet();
    if (missing == zero_time) {
        return;
    }
    for (std::size_t run = 0; run < runs(); ++run) {
        job.runs[run] = std::max(job.runs[run], runs_[run].least);
        missing -= job.runs[run];
    }
    for (std::size_t run = runs(); run-- > 0 && missing > zero_time;) {
        const Time more = std::min(missing, longest(job, run) - job.runs[run]);
        job.runs[run] += more;
        missing -= more;
    }
}

void BodyLayout::skip_suspensions(ListedJob& job, std::size_t run) const {
    for (std::size_t index = 0; index < job.suspensions.size(); ++index) {
        if (is_floating() || runs_before_suspension_[index] <= run) {
            job.suspensions[index].length = zero_time;
        }
    }
}

ListedJob BodyLayout::job_at_longest_segment(TaskId task, Time time) const {
    std::size_t first = 0;
    Time longest;
    for (std::size_t run = 0, start = 0; run < runs(); ++run) {
        start = runs_[run].starts_segment ? run : start;
        const Time length = std::accumulate(runs_.begin() + static_cast<std::ptrdiff_t>(start),
                                            runs_.begin() + static_cast<std::ptrdiff_t>(run) + 1, zero_time,
                                            [](Time sum, const Run& each) { return sum + each.length; });
        first = length > longest ? start : first;
        longest = std::max(longest, length);
    }
    ListedJob job = stated_job(task, time);
    skip_suspensions(job, first);
    for (std::size_t run = 0; run < first; ++run) {
        job.runs[run] = runs_[run].least;
        job.release -= job.runs[run];
    }
    return job;
}

ListedJob BodyLayout::job_waking_at(TaskId task, Time time) const {
    ListedJob job = stated_job(task, time);
    if (job.suspensions.empty()) {
        return job;
    }
    job.suspensions.front().after = zero_time;
    job.release -= job.suspensions.front().length;
    for (std::size_t run = 0; !is_floating() && run < runs_before_suspension_.front(); ++run) {
        job.runs[run] = runs_[run].least;
        job.release -= job.runs[run];
    }
    return job;
}

Time BodyLayout::lead(const ListedJob& job, std::size_t lock) const {
    return std::accumulate(job.runs.begin(),
                           job.runs.begin() + static_cast<std::ptrdiff_t>(runs_before(lock)), zero_time);
}

Time BodyLayout::stretch_lead(ListedJob& job, std::size_t lock, Time change) const {
    if (is_floating() && change > zero_time) {
        // The last gap delays no section, so its time is better spent here.
        job.runs.back() -= std::min(job.runs.back(), change);
    }
    for (const bool locked : {false, true}) {
        for (std::size_t run = runs_before(lock); run-- > 0 && change != zero_time;) {
            if (is_locked(run) == locked) {
                const Time length = std::clamp(job.runs[run] + change, zero_time, longest(job, run));
                change -= length - std::exchange(job.runs[run], length);
            }
        }
    }
    return change;
}

void BodyLayout::swap_sections(ListedJob& job, std::size_t first, std::size_t second) const {
    if (job.order.empty()) {
        job.order.resize(locks());
        std::iota(job.order.begin(), job.order.end(), 0U);
    }
    std::swap(job.order[first], job.order[second]);
    std::swap(job.runs[runs_before(first)], job.runs[runs_before(second)]);
}

PerTask<BodyLayout> layouts_of(const Instance& instance) {
    Time horizon;
    WideInt work = 0;
    for (const Task& task : instance.tasks) {
        horizon = std::max({horizon, task.is_sporadic() ? task.period : zero_time,
                            task.has_deadline() ? task.deadline : zero_time});
        work += (task.wcet() + task.body.suspension() + task.jitter).ns();
    }
    horizon =
        std::max(horizon, Time{static_cast<std::int64_t>(std::min<WideInt>(work, latest_release.ns() / 64))});
    PerTask<BodyLayout> layouts;
    layouts.reserve(instance.tasks.size());
    for (const Task& task : instance.tasks) {
        layouts.emplace_back(task, horizon);
    }
    return layouts;
}

void lengthen_to_least(JobSequence& jobs, const PerTask<BodyLayout>& layouts) {
    for (ListedJob& job : jobs) {
        if (!job.runs.empty()) {
            layouts[job.task].lengthen_to_least(job);
        }
    }
}

void make_legal(JobSequence& jobs, std::size_t moved, const Instance& instance) {
    const auto key = [&](std::size_t index) { return std::pair{jobs[index].task, jobs[index].release}; };
    for (; moved > 0 && key(moved) < key(moved - 1); --moved) {
        std::swap(jobs[moved], jobs[moved - 1]);
    }
    for (; moved + 1 < jobs.size() && key(moved + 1) < key(moved); ++moved) {
        std::swap(jobs[moved], jobs[moved + 1]);
    }
    const TaskId task = jobs[moved].task;
    if (instance.tasks[task].recurrence == Recurrence::Once) {
        ListedJob only = std::move(jobs[moved]);
        const auto others = std::ranges::equal_range(jobs, task, {}, &ListedJob::task);
        moved = static_cast<std::size_t>(others.begin() - jobs.begin());
        jobs.erase(others.begin() + 1, others.end());
        jobs[moved] = std::move(only);
    }
    const Time period = instance.tasks[task].period;
    for (std::size_t later = moved + 1; later < jobs.size() && jobs[later].task == task; ++later) {
        jobs[later].release = std::max(jobs[later].release, jobs[later - 1].release + period);
    }
    for (std::size_t later = moved; later > 0 && jobs[later - 1].task == task; --later) {
        jobs[later - 1].release = std::min(jobs[later - 1].release, jobs[later].release - period);
    }
    const Time first = std::ranges::min_element(jobs, {}, &ListedJob::release)->release;
    for (ListedJob& job : jobs) {
        job.release -= first;
    }
}

} // namespace rtlock::sim
