#include "sim/locking/lock_table.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {

using protocols::Status;

namespace {

bool guards_several_groups(const LockMap& map, const LockMap& groups) {
    PerLock<LockId> group_of(map.locks);
    for (const ResourceId resource : map.lock_of.ids()) {
        if (const LockId lock = map.lock_of[resource]) {
            const LockId earlier = std::exchange(group_of[lock], groups.lock_of[resource]);
            if (earlier && earlier != group_of[lock]) {
                return true;
            }
        }
    }
    return false;
}

} // namespace

LockTable::LockTable(const Instance& instance, Layer layer, bool is_outer)
    : routes_(instance, layer, is_outer), machines_(std::move(layer.machines)), traits_(machines_->traits()),
      progress_(std::move(layer.progress)), cover_progress_(layer.cover_progress), waiters_(layer.map.locks),
      users_(instance.tasks.size()), couples_groups_(guards_several_groups(layer.map, instance.groups())),
      map_(layer.map), is_used_(layer.map.locks) {
    traits_.waiters_poll = traits_.waiters_poll && !progress_->preempts_spinners();
}

void LockTable::start(JobControl& jobs) {
    jobs_ = &jobs;
    dispatcher_ = &jobs.dispatcher();
    for (const LockId lock : used_) {
        machines_->reset(lock);
        waiters_[lock].clear();
        is_used_[lock] = 0;
    }
    used_.clear();
    std::ranges::fill(users_, User{});
    progress_->start(jobs);
}

void LockTable::cover(Checkpoint& checkpoint) {
    machines_->cover(checkpoint);
    cover_progress_(*progress_, checkpoint);
    checkpoint.cover(waiters_, users_, is_used_, used_);
}

void LockTable::describe(Fingerprint& fingerprint) const {
    machines_->describe(fingerprint);
    progress_->describe(fingerprint);
    for (const std::vector<TaskId>& waiters : waiters_) {
        fingerprint.add_list(waiters);
    }
    for (const User& user : users_) {
        fingerprint.add(user.woken, (user.waiting || user.woken) && user.issued);
    }
}

bool LockTable::has_cycle_of_waits() const {
    for (TaskId task : traits_.names_blockers ? users_.ids() : IdRange<TaskId>{0}) {
        for (std::size_t links = 0; task && users_[task].waiting; task = machines_->blocker(task)) {
            if (++links > users_.size()) {
                return true;
            }
        }
    }
    return false;
}

void LockTable::lock(TaskId task, const Step& step) {
    const Route& route = routes_.of(task, step);
    if (route.action == Action::None) {
        jobs_->grant(task);
    } else if (std::exchange(users_[task].woken, false)) {
        answer(task, machines_->poll(task));
    } else if (route.action == Action::Extend) {
        users_[task].step = &step;
        answer(task, machines_->extend(task, step));
    } else if (progress_->begin_section(task, route.lock)) {
        users_[task] = {route.lock, &step};
        if (std::exchange(is_used_[route.lock], 1) == 0) {
            used_.push_back(route.lock);
        }
        tell_time(route.lock);
        const Status status = machines_->issue(routes_.ask(task, step, dispatcher_->base_priority(task)));
        note_issue(task);
        answer(task, status);
    } else {
        jobs_->wait(task, Wait::Suspend);
    }
}

void LockTable::unlock(TaskId task, const Step& step) {
    const Route& route = routes_.of(task, step);
    if (route.action == Action::Shrink) {
        machines_->shrink(task, step);
        progress_->holdings_changed(task, step);
        serve_waiters(route.lock);
    } else if (route.action == Action::Release) {
        tell_time(route.lock);
        machines_->release(task);
        progress_->holdings_changed(task, step);
        progress_->end_section(task);
        serve_waiters(route.lock);
    }
}

void LockTable::alarm(TaskId task) {
    tell_time(users_[task].lock);
    if (machines_->poll(task) != Status::Granted) {
        throw std::logic_error("a request was not granted at the time that it had booked");
    }
    std::erase(waiters_[users_[task].lock], task);
    grant(task);
}

inline void LockTable::tell_time(LockId lock) {
    if (traits_.reads_clock) {
        machines_->set_clock(lock, jobs_->now());
    }
}

inline void LockTable::note_issue(TaskId task) {
    User& user = users_[task];
    if (!user.issued && (!traits_.holds_back || machines_->is_issued(task))) {
        user.issued = true;
        jobs_->issued(task);
    }
}

inline void LockTable::answer(TaskId task, Status status) {
    User& user = users_[task];
    if (status == Status::Granted) {
        grant(task);
    } else {
        user.waiting = true;
        waiters_[user.lock].push_back(task);
        jobs_->wait(task, spins() ? Wait::Spin : Wait::Suspend);
        progress_->waits(task);
    }
    serve_waiters(user.lock);
}

inline void LockTable::grant(TaskId task) {
    users_[task].waiting = false;
    jobs_->grant(task);
    progress_->granted(task);
    progress_->holdings_changed(task, *users_[task].step);
}

inline void LockTable::serve_waiters(LockId lock) {
    std::vector<TaskId>& waiters = waiters_[lock];
    if (waiters.empty() || traits_.waiters_poll) {
        return;
    }
    if (traits_.sets_alarms) {
        for (const TaskId waiter : waiters) {
            jobs_->set_alarm(waiter, machines_->alarm_of(waiter));
        }
        return;
    }
    const auto served = [&](TaskId task) {
        note_issue(task);
        const bool granted = machines_->poll(task) == Status::Granted;
        if (granted) {
            grant(task);
        }
        return granted;
    };
    if (traits_.retries) {
        wake_waiters(waiters);
    } else {
        // Polling a spin lock can change its state and so unblock a request that was polled earlier. Repeat
        // until a pass grants nothing.
        while (std::erase_if(waiters, served) != 0 && spins()) {
        }
    }
    if (traits_.names_blockers) {
        for (const TaskId waiter : waiters) {
            progress_->waits_for(waiter, end_of_chain(waiter));
        }
    }
}

void LockTable::wake_waiters(std::vector<TaskId>& waiters) {
    std::erase_if(waiters, [&](TaskId task) {
        User& user = users_[task];
        user.woken = machines_->is_woken(task);
        if (user.woken) {
            user.waiting = false;
            progress_->waits_for(task, {});
            jobs_->retry(task);
        }
        return user.woken;
    });
}

/// None if the chain is a deadlock.
inline TaskId LockTable::end_of_chain(TaskId task) {
    for (std::size_t links = 0; task && users_[task].waiting; ++links) {
        if (links == users_.size()) {
            return {};
        }
        task = machines_->blocker(task);
    }
    return task;
}

} // namespace rtlock::sim
