#include "sim/locking/configuration.hpp"

#include "sim/locking/lock_table.hpp"

namespace rtlock::sim {
namespace {

/// Passes each step to the table that acts on it.
class TwoLayers final : public Locking {
public:
    TwoLayers(const Instance& instance, ProtocolConfiguration& configuration)
        : outer_(instance, std::move(configuration.outer), true),
          inner_(instance, std::move(*configuration.inner), false), latest_(instance.tasks.size(), &outer_) {}

    void start(JobControl& jobs) override {
        outer_.start(jobs);
        inner_.start(jobs);
    }

    void cover(Checkpoint& checkpoint) override {
        outer_.cover(checkpoint);
        inner_.cover(checkpoint);
        checkpoint.cover(latest_);
    }

    void describe(Fingerprint& fingerprint) const override {
        outer_.describe(fingerprint);
        inner_.describe(fingerprint);
    }

    void lock(TaskId task, const Step& step) override {
        latest_[task] = outer_.acts_on(task, step) ? &outer_ : &inner_;
        latest_[task]->lock(task, step);
    }

    void unlock(TaskId task, const Step& step) override {
        inner_.unlock(task, step);
        outer_.unlock(task, step);
    }

    void alarm(TaskId task) override { latest_[task]->alarm(task); }
    bool spin_once(TaskId task) override { return latest_[task]->spin_once(task); }
    std::span<const std::uint32_t> replicas_of(TaskId task) override {
        return latest_[task]->replicas_of(task);
    }

    [[nodiscard]] bool couples_groups() const override {
        return outer_.couples_groups() || inner_.couples_groups();
    }

    [[nodiscard]] bool couples_clusters() const override {
        return outer_.couples_clusters() || inner_.couples_clusters();
    }

    [[nodiscard]] std::vector<LockMap> lock_maps() const override {
        return {outer_.lock_maps().front(), inner_.lock_maps().front()};
    }
    [[nodiscard]] bool has_cycle_of_waits() const override {
        return outer_.has_cycle_of_waits() || inner_.has_cycle_of_waits();
    }

    [[nodiscard]] bool watches_jobs() const override {
        return outer_.watches_jobs() || inner_.watches_jobs();
    }
    bool may_complete(TaskId task) override { return outer_.may_complete(task) && inner_.may_complete(task); }

    void arrived(TaskId task) override {
        outer_.arrived(task);
        inner_.arrived(task);
    }

    void departed(TaskId task) override {
        outer_.departed(task);
        inner_.departed(task);
    }

    void sleeps(TaskId task, bool is_asleep) override {
        outer_.sleeps(task, is_asleep);
        inner_.sleeps(task, is_asleep);
    }

private:
    LockTable outer_;
    LockTable inner_;
    PerTask<LockTable*> latest_; ///< The table that handled the task's latest lock step.
};

} // namespace

std::unique_ptr<Locking> make_locking(const Instance& instance, ProtocolConfiguration configuration) {
    if (configuration.inner) {
        return std::make_unique<TwoLayers>(instance, configuration);
    }
    return std::make_unique<LockTable>(instance, std::move(configuration.outer), true);
}

} // namespace rtlock::sim
