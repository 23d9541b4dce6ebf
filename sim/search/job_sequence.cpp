#include "sim/search/job_sequence.hpp"

#include "workloads/model/held_locks.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace rtlock::sim {

BodyLayout::BodyLayout(const Task& task) : task_(&task), total_gap_(task.body.total_gap()) {
    walk_steps(task.body.steps(), [&](const StepInBody& at) {
        at.step.match(
            [&](const RunStep& run) {
                runs_.push_back({run.length, !at.held.empty(), at.section});
            },
            [&](const LockStep&) {
                locks_.push_back({runs_.size(), at.opens_section(), at.section});
            },
            [](const UnlockStep&) {});
    });
}

ListedJob BodyLayout::stated_job(TaskId task, Time release) const {
    ListedJob job{task, release, {}, {}};
    restate(job);
    return job;
}

void BodyLayout::restate(ListedJob& job) const {
    job.order.clear();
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
    return {instance.tasks.begin(), instance.tasks.end()};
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
