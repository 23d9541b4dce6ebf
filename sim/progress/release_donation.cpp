#include "sim/progress/release_donation.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {

void ReleaseDonation::reset() {
    std::ranges::fill(jobs_, Job{});
    for (std::vector<TaskId>& involved : involved_) {
        involved.clear();
    }
}

void ReleaseDonation::describe(Fingerprint& fingerprint) const {
    for (const Job& job : jobs_) {
        fingerprint.add(job.requesting, job.finished, job.donor);
    }
    for (const std::vector<TaskId>& involved : involved_) {
        fingerprint.add_list(involved);
    }
}

bool ReleaseDonation::begin_section(TaskId task, LockId /*lock*/) {
    involved_beside(task).push_back(task);
    jobs_[task].requesting = dispatcher().among_highest_pending(task) && !jobs_[task].recipient;
    return jobs_[task].requesting;
}

void ReleaseDonation::end_section(TaskId task) {
    jobs_[task].requesting = false;
    std::erase(involved_beside(task), task);
    dismiss(end_donation(task));
}

void ReleaseDonation::waits(TaskId task) {
    let_recipient_run(task, false);
}
void ReleaseDonation::granted(TaskId task) {
    let_recipient_run(task, true);
}

/// A donor may run while its recipient is suspended, and never while it is ready.
void ReleaseDonation::let_recipient_run(TaskId recipient, bool ready) {
    if (const TaskId donor = jobs_[recipient].donor) {
        jobs().hold_back(donor, ready);
        dispatcher().lend(donor, ready ? recipient : TaskId{});
    }
}

TaskId ReleaseDonation::end_donation(TaskId recipient) {
    let_recipient_run(recipient, false);
    const TaskId donor = std::exchange(jobs_[recipient].donor, {});
    if (donor) {
        jobs_[donor].recipient = {};
    }
    return donor;
}

void ReleaseDonation::dismiss(TaskId former_donor) {
    if (former_donor && std::exchange(jobs_[former_donor].finished, false)) {
        jobs().complete(former_donor);
    } else if (former_donor) {
        retry_if_allowed(former_donor);
    }
}

void ReleaseDonation::retry_if_allowed(TaskId task) {
    const Job& job = jobs_[task];
    if (!job.requesting && !job.recipient && dispatcher().among_highest_pending(task) &&
        std::erase(involved_beside(task), task) != 0) {
        jobs().retry(task);
    }
}

/// The new job has pushed at most one job out of the c highest-priority pending jobs. If that job has a
/// request or is a donor, the new job becomes the request's donor.
void ReleaseDonation::arrived(TaskId task) {
    const std::vector<TaskId>& involved = involved_beside(task);
    const auto exposed = std::ranges::find_if(involved, [&](TaskId other) {
        const Job& job = jobs_[other];
        return job.requesting && !dispatcher().among_highest_pending(job.donor ? job.donor : other);
    });
    if (exposed == involved.end()) {
        return;
    }
    const TaskId recipient = *exposed;
    const TaskId relieved = end_donation(recipient);
    jobs_[recipient].donor = task;
    jobs_[task].recipient = recipient;
    let_recipient_run(recipient, !dispatcher().is_suspended(recipient));
    dismiss(relieved);
}

bool ReleaseDonation::may_complete(TaskId task) {
    jobs_[task].finished = static_cast<bool>(jobs_[task].recipient);
    return !jobs_[task].finished;
}

/// At most one job has risen into the c highest-priority pending jobs. If it has a donor, the donation ends;
/// if it waits to issue a request, it may do so.
void ReleaseDonation::departed(TaskId task) {
    const std::vector<TaskId>& involved = involved_beside(task);
    const auto risen = std::ranges::find_if(involved, [&](TaskId other) {
        const Job& job = jobs_[other];
        return dispatcher().among_highest_pending(other) &&
               (job.requesting ? static_cast<bool>(job.donor) : !job.recipient);
    });
    if (risen != involved.end() && jobs_[*risen].requesting) {
        dismiss(end_donation(*risen));
    } else if (risen != involved.end()) {
        retry_if_allowed(*risen);
    }
}

} // namespace rtlock::sim
