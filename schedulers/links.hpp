#pragma once

#include "schedulers/ready_queues.hpp"

#include <algorithm>
#include <optional>
#include <span>

namespace rtlock {

/// Link-based dispatch, as in Block, Leontyev, Brandenburg and Anderson's GSN-EDF. A job that ought to run is
/// linked. If the job that it displaces is non-preemptive, the linked job waits for it and preempts no other
/// job.
class Links {
public:
    explicit Links(std::size_t tasks) : jobs_(tasks) {}

    /// As Dispatcher::forget.
    void forget(std::span<const TaskId> tasks) {
        for (const TaskId task : tasks) {
            jobs_[task] = {};
        }
        non_preemptive_jobs_ = 0;
    }

    [[nodiscard]] ClusterId running_in(TaskId task) const { return jobs_[task].running; }

    void begin_non_preemptive(TaskId task) {
        jobs_[task].non_preemptive = true;
        jobs_[task].non_preemptive_section = ++sections_so_far_;
        ++non_preemptive_jobs_;
    }
    void end_non_preemptive(TaskId task, TaskSet& changed);
    [[nodiscard]] std::uint64_t non_preemptive_section_of(TaskId task) const {
        return jobs_[task].non_preemptive ? jobs_[task].non_preemptive_section : 0;
    }

    void remove(TaskId task) { jobs_[task] = {}; }

    void describe(TaskId task, Fingerprint& fingerprint) const {
        const Job& job = jobs_[task];
        fingerprint.add(job.linked, job.running, job.waits_behind, job.non_preemptive);
    }

    /// Sets the cluster in which the job ought to run, if any. `rank` is called only while some job is
    /// non-preemptive, and returns nothing for a job that has stopped competing for a processor.
    template <class RankOf> void link(TaskId task, ClusterId cluster, RankOf rank) {
        Job& job = jobs_[task];
        if (non_preemptive_jobs_ == 0) {
            job.linked = job.running = cluster;
        } else if (job.linked != cluster) {
            relink(task, cluster, rank());
        }
    }

    /// Ends a round of `link` calls.
    void settle(TaskSet& changed) {
        if (!entering_.empty() || !vacancies_.empty()) {
            fill_vacancies(changed);
        }
    }

private:
    struct Job {
        ClusterId linked;
        ClusterId running;
        TaskId waits_behind;
        TaskId keeps_out;
        Rank rank; ///< Its rank when it was last linked.
        std::uint64_t non_preemptive_section = 0;
        bool non_preemptive = false;
    };

    /// A link that a displaced job had to give up.
    struct Vacancy {
        ClusterId cluster;
        Rank rank;
        TaskId occupant; ///< The non-preemptive job that still runs on the link's processor.
    };

    void relink(TaskId task, ClusterId cluster, std::optional<Rank> rank);
    void keep_non_preemptive_jobs_in_place(TaskSet& changed);
    void fill_vacancies(TaskSet& changed);

    PerTask<Job> jobs_;
    std::size_t non_preemptive_jobs_ = 0;
    std::uint64_t sections_so_far_ = 0;
    std::vector<TaskId> entering_;
    std::vector<Vacancy> vacancies_;
};

} // namespace rtlock
