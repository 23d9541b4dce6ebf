#pragma once

#include "schedulers/links.hpp"
#include "schedulers/ready_queues.hpp"

#include <optional>
#include <span>
#include <utility>

namespace rtlock {

/// Decides which jobs run in which cluster under clustered JLFP scheduling. It knows no lock: a progress
/// mechanism steers it by suspending jobs, making them non-preemptive, raising their priority, sending them
/// to other clusters and lending their priority entries. The changes take effect together at the next
/// `dispatch`.
class Dispatcher {
public:
    explicit Dispatcher(const Instance& instance);

    /// Returns to the initial state, given all the tasks that have had a job since then.
    void forget(std::span<const TaskId> tasks);

    void arrive(TaskId task, std::int64_t priority) {
        Job& job = jobs_[task];
        job.in_use = base_entry(task);
        queues_.insert_counted(job.in_use, job.home, priority);
        changed().add(task);
        stale_ = true;
    }

    /// For a job that is not suspended, non-preemptive, raised or under way, and neither lends nor borrows.
    void depart(TaskId task) {
        jobs_[task].in_use = {};
        queues_.erase(base_entry(task));
        links_.remove(task);
        changed().add(task);
        stale_ = true;
    }

    void set_suspended(TaskId task, bool suspended);

    /// Only for a running job.
    void begin_non_preemptive(TaskId task) { links_.begin_non_preemptive(task); }
    void end_non_preemptive(TaskId task) {
        links_.end_non_preemptive(task, changed());
        stale_ = true;
    }

    /// Gives the job a second priority entry, at this priority, until `lower`.
    void raise(TaskId task, std::int64_t priority) {
        add_entry(raised_entry(task), jobs_[task].home, priority, task);
    }

    /// Like `raise`, but in any cluster, and meanwhile the job counts as suspended at home.
    void send(TaskId task, ClusterId cluster, std::int64_t priority);
    void lower(TaskId task);

    /// Lets `guest` run in the cluster of `host`, at this priority, whenever it cannot run at home. An empty
    /// `guest` ends this.
    void take_in(TaskId host, TaskId guest, std::int64_t priority);

    /// Puts a job that runs at home under way: it keeps its processor at this priority until `let_go`. So
    /// does its guest.
    void keep(TaskId task, std::int64_t priority);
    void let_go(TaskId task) { give_up(kept_entry(task)); }
    [[nodiscard]] bool is_under_way(TaskId task) const {
        return static_cast<bool>(queues_[kept_entry(task)].user);
    }
    [[nodiscard]] bool runs_at_home(TaskId task) const {
        return running_in(task) == jobs_[task].home && !jobs_[task].away;
    }

    /// Lets `borrower`, of any cluster, run on the suspended lender's base entry. An empty `borrower` ends
    /// the loan.
    void lend(TaskId lender, TaskId borrower) {
        const TaskId user = borrower ? borrower : lender;
        if (queues_[base_entry(lender)].user != user) {
            hand_over(base_entry(lender), user);
        }
    }

    void dispatch() {
        if (!stale_) {
            return;
        }
        if (!unsettled_.empty() || !roaming_.empty()) {
            choose_entries();
        }
        for (const TaskId task : changed()) {
            const EntryId entry = jobs_[task].in_use;
            const ClusterId cluster = has_processor(entry) ? queues_[entry].cluster : ClusterId{};
            links_.link(task, cluster,
                        [&] { return entry ? std::optional{queues_.rank(entry)} : std::nullopt; });
        }
        links_.settle(changed());
        stale_ = false;
    }

    /// None if the job is not scheduled.
    [[nodiscard]] ClusterId running_in(TaskId task) const { return links_.running_in(task); }
    [[nodiscard]] bool is_suspended(TaskId task) const { return jobs_[task].suspended; }
    /// The rank of the priority entry that a running job uses.
    [[nodiscard]] Rank rank(TaskId task) const { return queues_.rank(jobs_[task].in_use); }
    /// Tells one non-preemptive section from the next. Zero if the job is in none.
    [[nodiscard]] std::uint64_t non_preemptive_section_of(TaskId task) const {
        return links_.non_preemptive_section_of(task);
    }
    [[nodiscard]] std::int64_t base_priority(TaskId task) const { return queues_[base_entry(task)].priority; }

    /// The job is pending, and fewer than c jobs of its cluster with a higher base priority are pending.
    [[nodiscard]] bool among_highest_pending(TaskId task) const {
        return queues_.at_top(base_entry(task), Counted::Pending);
    }

    /// The job is pending, and fewer than c jobs of its cluster with a higher base priority are ready.
    [[nodiscard]] bool among_highest_ready(TaskId task) const {
        return queues_.at_top(base_entry(task), Counted::Ready);
    }

    /// The jobs for which the result of a query above may have changed since the caller last cleared this
    /// set.
    TaskSet& changed() { return queues_.changed(); }

    /// Only between two instants.
    void describe(Fingerprint& fingerprint) const;

private:
    struct Job {
        ClusterId home;
        EntryId in_use; ///< A job competes with one entry at a time, so it runs in one cluster at a time.
        bool suspended = false;
        bool away = false;
        std::vector<EntryId> extra; ///< Its raised and kept entries, and the entries lent to it.
    };

    [[nodiscard]] bool has_processor(EntryId entry) const {
        return entry && queues_.at_top(entry, Counted::InUse);
    }

    void use(TaskId task, EntryId entry) {
        const EntryId before = std::exchange(jobs_[task].in_use, entry);
        if (before == entry) {
            return;
        }
        if (before) {
            queues_.discount(before, Counted::InUse);
        }
        if (entry) {
            queues_.count(entry, Counted::InUse);
        }
        changed().add(task);
        stale_ = true;
    }

    void reconsider(TaskId task);
    void set_absence(TaskId task, bool suspended, bool away);
    void add_entry(EntryId entry, ClusterId cluster, std::int64_t priority, TaskId user);
    void give_up(EntryId entry);
    [[nodiscard]] bool is_guest(TaskId task) const;
    void withdraw(EntryId entry);
    void hand_over(EntryId entry, TaskId user);
    [[nodiscard]] EntryId best_entry(TaskId task, ClusterId cluster) const;
    [[nodiscard]] EntryId entry_with_processor(TaskId task) const;
    void choose_entries();

    PerTask<Job> jobs_;
    ReadyQueues queues_;
    Links links_;
    TaskSet unsettled_; ///< Jobs whose set of usable entries has changed.
    TaskSet roaming_;   ///< Jobs that have entries in more than one cluster.
    bool stale_ = false;
};

} // namespace rtlock
