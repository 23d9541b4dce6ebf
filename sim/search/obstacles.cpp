#include "sim/search/obstacles.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

class Obstacles {
public:
    Obstacles(Trials& trials, const Neighbourhood& near, const Goal& goal, Findings& findings)
        : trials_(trials), near_(near), goal_(goal), findings_(findings) {}

    void pile_up_on(JobSequence jobs, std::int64_t most_schedules) {
        schedules_left_ = most_schedules;
        best_ = {Time{-1}, jobs};
        consider(jobs);
        for (Time before{-1}; best_.value > before && schedules_left_ > 0;) {
            before = best_.value;
            jobs = best_.jobs;
            for (const Time time : moments_of(jobs)) {
                for (const TaskId task : near_.tasks()) {
                    if (task != goal_.under_analysis) {
                        try_each_lock(jobs, task, time - one_tick);
                    }
                }
            }
        }
    }

private:
    std::vector<Time> moments_of(const JobSequence& jobs) {
        moments_.start(jobs, near_.instance().tasks.size(), goal_.under_analysis);
        trials_.run(jobs, &moments_);
        std::vector<Time> times;
        for (const ListedJob& job : jobs) {
            if (job.task == goal_.under_analysis) {
                times.push_back(job.ready());
            }
        }
        for (const Moments::Request& request : moments_.requests) {
            times.push_back(request.time);
        }
        std::ranges::sort(times);
        times.erase(std::ranges::unique(times).begin(), times.end());
        return times;
    }

    void try_each_lock(const JobSequence& jobs, TaskId task, Time time) {
        const BodyLayout& layout = near_.layout(task);
        for (std::size_t lock = 0; lock < layout.locks() && schedules_left_ > 0; ++lock) {
            JobSequence more = jobs;
            ListedJob& job = more.emplace_back(layout.stated_job(task, time));
            layout.skip_suspensions(job, layout.runs_before(lock));
            layout.stretch_lead(job, lock, zero_time - layout.lead(job, lock));
            layout.lengthen_to_least(job);
            job.release -= layout.lead(job, lock);
            make_legal(more, more.size() - 1, near_.instance());
            consider(more);
        }
    }

    void consider(const JobSequence& jobs) {
        --schedules_left_;
        if (std::ranges::max_element(jobs, {}, &ListedJob::release)->release > latest_release) {
            return;
        }
        const Outcome outcome = trials_.run(jobs, goal_);
        findings_.note(jobs, outcome);
        if (!outcome.stuck && outcome.value > best_.value) {
            best_ = {outcome.value, jobs};
        }
    }

    Trials& trials_;
    const Neighbourhood& near_;
    const Goal& goal_;
    Findings& findings_;
    Find best_;
    Moments moments_;
    std::int64_t schedules_left_ = 0;
};

/// Rivals lengthen a response, but a job is not pi-blocked while they are pending.
JobSequence first_jobs(const Neighbourhood& near, const Goal& goal) {
    JobSequence jobs;
    for (const TaskId task : near.local()) {
        if (task == goal.under_analysis ||
            (!goal.measure && near.instance().priorities.may_outrank(task, goal.under_analysis))) {
            jobs.push_back(near.layout(task).stated_job(task, zero_time));
        }
    }
    return jobs;
}

} // namespace

void add_obstacles(Trials& trials, const Neighbourhood& near, const Goal& goal, std::int64_t most_schedules,
                   Findings& findings) {
    constexpr std::size_t most_jobs = 16;
    Obstacles obstacles{trials, near, goal, findings};
    const JobSequence worst = findings.worst.jobs;
    obstacles.pile_up_on(first_jobs(near, goal), most_schedules / 2);
    if (!worst.empty() && worst.size() <= most_jobs) {
        obstacles.pile_up_on(worst, most_schedules / 2);
    }
}

} // namespace rtlock::sim
