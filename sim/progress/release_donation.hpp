#pragma once

#include "sim/progress/progress.hpp"

namespace rtlock::sim {

/// Brandenburg and Anderson's priority donation. Only the c highest-priority pending jobs of a cluster may
/// issue requests. A new job that pushes a requesting job out of these c lends that job its priority entry
/// until the request completes, so holders always run and a cluster has at most c incomplete requests.
class ReleaseDonation final : public Progress {
public:
    explicit ReleaseDonation(const Instance& instance)
        : instance_(instance), jobs_(instance.tasks.size()), involved_(instance.platform.clusters()) {}

    bool begin_section(TaskId task, LockId lock) override;
    void end_section(TaskId task) override;
    void waits(TaskId task) override;
    void granted(TaskId task) override;

    [[nodiscard]] bool watches_jobs() const override { return true; }
    void arrived(TaskId task) override;
    bool may_complete(TaskId task) override;
    void departed(TaskId task) override;

    void describe(Fingerprint& fingerprint) const override;

private:
    struct Job {
        bool requesting = false;
        bool finished = false; ///< A donor whose completion is put off.
        TaskId donor;
        TaskId recipient;
    };

    void reset() override;
    std::vector<TaskId>& involved_beside(TaskId task) { return involved_[instance_.tasks[task].cluster]; }
    void let_recipient_run(TaskId recipient, bool ready);
    TaskId end_donation(TaskId recipient);
    void dismiss(TaskId former_donor);
    void retry_if_allowed(TaskId task);

    const Instance& instance_;
    PerTask<Job> jobs_;
    PerCluster<std::vector<TaskId>> involved_; ///< Jobs that have a request, or wait to issue one.
};

} // namespace rtlock::sim
