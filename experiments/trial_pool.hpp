#pragma once

#include "catalog/preparation.hpp"
#include "sim/search/trial.hpp"

#include <memory>
#include <mutex>

namespace rtlock {

/// Kernels for one instance and protocol, which threads take turns with. Building one costs as much as the
/// system is large, and running a schedule only as much as the schedule is long.
class TrialPool {
public:
    explicit TrialPool(Prepared prepared) : prepared_(std::move(prepared)) {}

    /// Calls `work` with trials that no other thread has meanwhile.
    template <class Work> void lend(Work work) {
        std::unique_ptr<sim::Trials> trials = take();
        work(*trials);
        const std::scoped_lock alone{mutex_};
        idle_.push_back(std::move(trials));
    }

private:
    std::unique_ptr<sim::Trials> take() {
        if (const std::scoped_lock alone{mutex_}; !idle_.empty()) {
            std::unique_ptr<sim::Trials> trials = std::move(idle_.back());
            idle_.pop_back();
            return trials;
        }
        return std::make_unique<sim::Trials>(*prepared_.instance, prepared_.protocol->locks.simulated);
    }

    Prepared prepared_;
    std::mutex mutex_;
    std::vector<std::unique_ptr<sim::Trials>> idle_;
};

} // namespace rtlock
