#include "schedulers/dispatcher.hpp"

#include <algorithm>
#include <utility>

namespace rtlock {

Dispatcher::Dispatcher(const Instance& instance)
    : jobs_(instance.tasks.size()), queues_(instance), links_(jobs_.size()), unsettled_(jobs_.size()),
      roaming_(jobs_.size()) {
    for (const TaskId task : jobs_.ids()) {
        jobs_[task].home = instance.tasks[task].cluster;
    }
}

void Dispatcher::forget(std::span<const TaskId> tasks) {
    for (const TaskId task : tasks) {
        Job& job = jobs_[task];
        job.in_use = {};
        job.suspended = job.away = false;
        job.extra.clear();
    }
    queues_.forget(tasks);
    links_.forget(tasks);
    unsettled_.clear();
    roaming_.clear();
    stale_ = false;
}

void Dispatcher::describe(Fingerprint& fingerprint) const {
    queues_.describe(fingerprint);
    for (const TaskId task : jobs_.ids()) {
        if (queues_[base_entry(task)].user) {
            fingerprint.add(std::ranges::count(roaming_, task));
            links_.describe(task, fingerprint);
        }
    }
}

void Dispatcher::reconsider(TaskId task) {
    unsettled_.add(task);
    stale_ = true;
}

/// A base entry counts as ready unless its job is suspended or away.
void Dispatcher::set_absence(TaskId task, bool suspended, bool away) {
    Job& job = jobs_[task];
    const bool was_ready = !job.suspended && !job.away;
    job.suspended = suspended;
    job.away = away;
    if (was_ready && (suspended || away)) {
        queues_.discount(base_entry(task), Counted::Ready);
    } else if (!was_ready && !suspended && !away) {
        queues_.count(base_entry(task), Counted::Ready);
    }
    changed().add(task);
}

void Dispatcher::set_suspended(TaskId task, bool suspended) {
    if (jobs_[task].suspended == suspended) {
        return;
    }
    set_absence(task, suspended, jobs_[task].away);
    if (suspended) {
        use(task, {});
    } else {
        reconsider(task);
    }
}

void Dispatcher::add_entry(EntryId entry, ClusterId cluster, std::int64_t priority, TaskId user) {
    const ReadyQueues::PriorityEntry& present = queues_[entry];
    if (present.user == user && present.cluster == cluster && present.priority == priority) {
        return;
    }
    give_up(entry);
    queues_.insert(entry, cluster, priority);
    queues_.set_user(entry, user);
    jobs_[user].extra.push_back(entry);
    reconsider(user);
}

void Dispatcher::give_up(EntryId entry) {
    if (queues_[entry].user) {
        withdraw(entry);
        queues_.erase(entry);
    }
}

void Dispatcher::send(TaskId task, ClusterId cluster, std::int64_t priority) {
    add_entry(raised_entry(task), cluster, priority, task);
    set_absence(task, jobs_[task].suspended, true);
}

void Dispatcher::lower(TaskId task) {
    give_up(raised_entry(task));
    if (jobs_[task].away) {
        set_absence(task, jobs_[task].suspended, false);
        reconsider(task);
    }
}

void Dispatcher::take_in(TaskId host, TaskId guest, std::int64_t priority) {
    if (guest) {
        priority = is_under_way(host) ? std::min(priority, queues_[kept_entry(host)].priority - 1) : priority;
        add_entry(guest_entry(host), jobs_[host].home, priority, guest);
    } else {
        give_up(guest_entry(host));
    }
}

void Dispatcher::keep(TaskId task, std::int64_t priority) {
    add_entry(kept_entry(task), jobs_[task].home, priority, task);
    take_in(task, queues_[guest_entry(task)].user, queues_[guest_entry(task)].priority);
}

bool Dispatcher::is_guest(TaskId task) const {
    return std::ranges::any_of(jobs_[task].extra,
                               [](EntryId entry) { return entry == guest_entry(owner_of(entry)); });
}

void Dispatcher::withdraw(EntryId entry) {
    const TaskId user = queues_[entry].user;
    std::vector<EntryId>& extra = jobs_[user].extra;
    if (const auto found = std::ranges::find(extra, entry); found != extra.end()) {
        *found = extra.back();
        extra.pop_back();
    }
    if (jobs_[user].in_use == entry) {
        use(user, {});
        reconsider(user);
    }
}

void Dispatcher::hand_over(EntryId entry, TaskId user) {
    withdraw(entry);
    queues_.set_user(entry, user);
    if (user != owner_of(entry)) {
        jobs_[user].extra.push_back(entry);
    }
    reconsider(user);
}

EntryId Dispatcher::best_entry(TaskId task, ClusterId cluster) const {
    const EntryId own = base_entry(task);
    EntryId best =
        queues_[own].user == task && queues_[own].cluster == cluster && !jobs_[task].away ? own : EntryId{};
    for (const EntryId entry : jobs_[task].extra) {
        if (queues_[entry].cluster == cluster && (!best || queues_.rank(entry) < queues_.rank(best))) {
            best = entry;
        }
    }
    return best;
}

/// An entry on which the job would get a processor: in its home cluster if possible, else in the cluster
/// where it runs, else in the first cluster that has one. None if there is no such entry.
EntryId Dispatcher::entry_with_processor(TaskId task) const {
    if (const EntryId home = best_entry(task, jobs_[task].home); has_processor(home)) {
        return home;
    }
    if (const EntryId stay = running_in(task) ? best_entry(task, running_in(task)) : EntryId{};
        has_processor(stay)) {
        return stay;
    }
    ClusterId first;
    for (const EntryId entry : jobs_[task].extra) {
        if (has_processor(entry)) {
            first = std::min(first, queues_[entry].cluster);
        }
    }
    return first ? best_entry(task, first) : EntryId{};
}

/// Deferred acceptance: each job tries the cluster where it runs, then its home, then the others, and moves
/// on when it is pushed out. A guest starts at home. Each move raises the priority needed to run in some
/// cluster, so this ends, and the order of the moves does not change the result.
void Dispatcher::choose_entries() {
    for (const TaskId task : unsettled_) {
        const Job& job = jobs_[task];
        if (job.suspended) {
            continue;
        }
        const ClusterId current = running_in(task);
        const EntryId stay = current && current != job.home ? best_entry(task, current) : EntryId{};
        use(task, stay ? stay : best_entry(task, job.home));
        if (std::ranges::any_of(job.extra,
                                [&](EntryId entry) { return queues_[entry].cluster != job.home; })) {
            roaming_.add(task);
        }
    }
    unsettled_.clear();
    roaming_.remove_if([&](TaskId task) { return jobs_[task].extra.empty() || jobs_[task].suspended; });
    for (const TaskId task : roaming_) {
        if (is_guest(task)) {
            use(task, best_entry(task, jobs_[task].home));
        }
    }

    for (bool moved = true; moved;) {
        moved = false;
        for (const TaskId task : roaming_) {
            if (!has_processor(jobs_[task].in_use)) {
                const EntryId entry = entry_with_processor(task);
                use(task, entry ? entry : best_entry(task, jobs_[task].home));
                moved = moved || entry;
            }
        }
    }
}

} // namespace rtlock
