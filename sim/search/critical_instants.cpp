#include "sim/search/critical_instants.hpp"

#include "workloads/instance/segments.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

/// How the other tasks' jobs use their suspensions.
enum class Suspensions : std::uint8_t {
    AsStated,
    /// The first job wakes when the window starts, and no later one suspends.
    Deferred,
};

/// The window starts at time zero.
class CriticalInstants {
public:
    CriticalInstants(const Neighbourhood& near, std::int64_t most_jobs)
        : near_(near), instance_(near.instance()), priorities_(instance_.priorities),
          own_(near.under_analysis()) {
        for (const TaskId task : near.local()) {
            if (task != own_ && priorities_.may_outrank(task, own_)) {
                rivals_.push_back(task);
            }
            const TaskId threshold = priorities_.threshold(task);
            if (task != own_ && !instance_.tasks[task].is_preemptive() &&
                (!threshold || priorities_.key(threshold) <= priorities_.key(own_))) {
                blockers_.emplace_back(
                    std::ranges::max(segments_of(instance_, task), {}, &Segment::length).length, task);
            }
        }
        std::ranges::sort(blockers_, std::greater{});
        end_ = busy_period(most_jobs);
    }

    [[nodiscard]] Time first_release() const { return zero_time - instance_.tasks[own_].jitter; }
    [[nodiscard]] bool has_suspending_rivals() const {
        return std::ranges::any_of(
            rivals_, [&](TaskId task) { return instance_.tasks[task].body.suspensions() != 0; });
    }

    /// The next release of the job under analysis at which one more job of a rival goes first, or `never`.
    [[nodiscard]] Time next_release(Time release) const {
        Time next = never;
        for (const TaskId task : rivals_) {
            if (!priorities_.may_outrank(own_, task)) {
                continue;
            }
            const Task& stated = instance_.tasks[task];
            const Time first =
                Time{priorities_.level(task) - priorities_.level(own_)} - stated.jitter +
                (priorities_.tie_break(task) < priorities_.tie_break(own_) ? zero_time : one_tick);
            next = std::min(next, first > release
                                      ? first
                                      : first + stated.arrivals().most_in(release - first + one_tick) *
                                                    stated.period);
        }
        if (!priorities_.is_fixed() ||
            priorities_.has_peers(own_)) { // the blocker depends on the job's priority
            const Task& own = instance_.tasks[own_];
            next =
                std::min(next, first_release() +
                                   own.arrivals().most_in(release - first_release() + one_tick) * own.period);
        }
        return next < end_ ? next : never;
    }

    /// The choices of jobs that begin just before the window. A task that could outrank the job under
    /// analysis has no higher job if it blocks, so either can be worse.
    [[nodiscard]] std::vector<std::vector<TaskId>> blockers_of(Time release) const {
        std::vector<std::vector<TaskId>> choices(1);
        for (const auto& [length, task] : blockers_) {
            const bool goes_by_release = priorities_.may_outrank(task, own_);
            const bool is_lower =
                !goes_by_release ||
                (priorities_.may_outrank(own_, task) &&
                 std::pair{priorities_.level(task) - 1, priorities_.tie_break(task)} >
                     std::pair{priorities_.level(own_) + release.ns(), priorities_.tie_break(own_)});
            if (is_lower && choices.back().size() < instance_.platform.cluster_size) {
                choices.back().push_back(task);
                if (goes_by_release && instance_.platform.cluster_size == 1) {
                    choices.emplace_back();
                }
            }
        }
        return choices;
    }

    [[nodiscard]] JobSequence jobs_for(Time release, std::span<const TaskId> blockers,
                                       Suspensions suspensions) const {
        JobSequence jobs;
        const Time period = instance_.tasks[own_].period;
        const Time first = release - (release - first_release()) / period * period;
        add_jobs(jobs, near_.layout(own_).stated_job(own_, first),
                 priorities_.is_fixed() ? end_ : release + one_tick, true);

        for (const TaskId task : blockers) {
            jobs.push_back(near_.layout(task).job_at_longest_segment(task, zero_time - one_tick));
        }
        for (const TaskId task : rivals_) {
            if (std::ranges::count(blockers, task) == 0) {
                const BodyLayout& layout = near_.layout(task);
                const bool defers = suspensions == Suspensions::Deferred;
                ListedJob job =
                    defers ? layout.job_waking_at(task, zero_time) : layout.stated_job(task, zero_time);
                job.delay = layout.task().jitter;
                job.release -= job.delay;
                add_jobs(jobs, std::move(job), end_, !defers);
            }
        }
        sort_jobs(jobs);
        make_legal(jobs, 0, instance_);
        return jobs;
    }

private:
    /// Or as long as the window can be with that many jobs.
    [[nodiscard]] Time busy_period(std::int64_t most_jobs) const {
        std::vector<TaskId> tasks = rivals_;
        tasks.push_back(own_);
        Time length = instance_.platform.cluster_size == 1 ? one_tick : near_.layout(own_).usual_deadline();
        for (Time affordable = one_tick; length < latest_release / 4;) {
            WideInt work = blockers_.empty() ? 0 : blockers_.front().first.ns();
            WideInt jobs = 0;
            for (const TaskId task : tasks) {
                const Task& stated = instance_.tasks[task];
                const std::int64_t count = stated.arrivals().ready_in(length);
                jobs += count;
                work += WideInt{count} * (instance_.longest_execution(task) + stated.body.suspension() +
                                          instance_.platform.overheads.release)
                                             .ns();
            }
            if (jobs > most_jobs + std::ssize(tasks)) {
                return affordable;
            }
            if (work <= length.ns() || instance_.platform.cluster_size > 1) {
                return length;
            }
            affordable = length;
            length = Time{static_cast<std::int64_t>(std::min<WideInt>(work, latest_release.ns()))};
        }
        return latest_release / 4;
    }

    /// The job, and those that follow it as soon as they may. None is ready before the window unless it has
    /// to be.
    void add_jobs(JobSequence& jobs, ListedJob job, Time until, bool later_ones_suspend) const {
        const BodyLayout& layout = near_.layout(job.task);
        for (std::int64_t count = 0; count == 0 || (job.release < until && count < most_jobs_of_a_task);
             ++count) {
            job.delay =
                std::max(job.delay, std::clamp(zero_time - job.release, zero_time, layout.task().jitter));
            const Time next = job.release + layout.task().period;
            jobs.push_back(job);
            job = layout.stated_job(job.task, next);
            if (!later_ones_suspend) {
                layout.skip_suspensions(job, layout.runs());
            }
        }
    }

    /// With a jitter far above the period, that many could be ready at once.
    static constexpr std::int64_t most_jobs_of_a_task = 100'000;

    const Neighbourhood& near_;
    const Instance& instance_;
    const PriorityRule& priorities_;
    TaskId own_;
    std::vector<TaskId> rivals_;
    std::vector<std::pair<Time, TaskId>> blockers_; ///< With their longest segments, longest first.
    Time end_;
};

} // namespace

void for_each_critical_instant(const Neighbourhood& near, std::int64_t most_jobs,
                               const std::function<bool(JobSequence)>& visit) {
    const CriticalInstants instants{near, most_jobs};
    for (Time release = instants.first_release(); release != never;
         release = instants.next_release(release)) {
        for (const std::vector<TaskId>& blockers : instants.blockers_of(release)) {
            if (!visit(instants.jobs_for(release, blockers, Suspensions::AsStated)) ||
                (instants.has_suspending_rivals() &&
                 !visit(instants.jobs_for(release, blockers, Suspensions::Deferred)))) {
                return;
            }
        }
    }
}

} // namespace rtlock::sim
