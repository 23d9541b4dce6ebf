#pragma once

#include "sim/locking/routes.hpp"

#include <memory>
#include <span>

namespace rtlock::sim {

/// Drives a layer's machines from the jobs' lock and unlock steps, and tells its progress mechanism what
/// happens.
class LockTable final : public Locking {
public:
    LockTable(const Instance& instance, Layer layer, bool is_outer);

    void start(JobControl& jobs) override;
    void cover(Checkpoint& checkpoint) override;
    void describe(Fingerprint& fingerprint) const override;
    void lock(TaskId task, const Step& step) override;
    void unlock(TaskId task, const Step& step) override;
    void alarm(TaskId task) override;
    bool spin_once(TaskId task) override { return machines_->spin_once(task); }
    std::span<const std::uint32_t> replicas_of(TaskId task) override { return machines_->replicas_of(task); }

    [[nodiscard]] bool acts_on(TaskId task, const Step& step) const {
        return routes_.of(task, step).action != Action::None;
    }

    [[nodiscard]] bool spins() const { return traits_.waiting == protocols::Waiting::Spin; }

    [[nodiscard]] bool couples_groups() const override { return couples_groups_; }
    [[nodiscard]] bool couples_clusters() const override { return progress_->couples_clusters(); }
    [[nodiscard]] std::vector<LockMap> lock_maps() const override { return {map_}; }
    [[nodiscard]] bool has_cycle_of_waits() const override;

    [[nodiscard]] bool watches_jobs() const override { return progress_->watches_jobs(); }
    void arrived(TaskId task) override { progress_->arrived(task); }
    bool may_complete(TaskId task) override { return progress_->may_complete(task); }
    void departed(TaskId task) override { progress_->departed(task); }
    void sleeps(TaskId task, bool is_asleep) override { progress_->sleeps(task, is_asleep); }

private:
    struct User {
        LockId lock;
        const Step* step = nullptr; ///< Its latest lock step.
        bool waiting = false;
        bool woken = false;
        bool issued = false;
    };

    void tell_time(LockId lock);
    void note_issue(TaskId task);
    void answer(TaskId task, protocols::Status status);
    void grant(TaskId task);
    void serve_waiters(LockId lock);
    void wake_waiters(std::vector<TaskId>& waiters);
    TaskId end_of_chain(TaskId task);

    Routes routes_;
    std::unique_ptr<Machines> machines_;
    Machines::Traits traits_;
    std::unique_ptr<Progress> progress_;
    decltype(Layer::cover_progress) cover_progress_;
    PerLock<std::vector<TaskId>> waiters_; ///< In order of issue.
    PerTask<User> users_;
    bool couples_groups_;
    LockMap map_;
    PerLock<std::uint8_t> is_used_;
    std::vector<LockId> used_; ///< The locks that this run has asked for.
    JobControl* jobs_ = nullptr;
    Dispatcher* dispatcher_ = nullptr;
};

} // namespace rtlock::sim
