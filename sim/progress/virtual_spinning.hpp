#pragma once

#include "sim/progress/progress.hpp"

#include <algorithm>

namespace rtlock::sim {

/// Virtual spinning on top of another mechanism. While a job waits, lower-priority jobs on its processor may
/// run, but not begin a critical section.
template <class Mechanism> class VirtualSpinning final : public Mechanism {
public:
    using Mechanism::Mechanism;

    bool begin_section(TaskId task, LockId lock) override {
        if (!this->dispatcher().among_highest_pending(task)) {
            kept_out_.push_back(task);
            return false;
        }
        return Mechanism::begin_section(task, lock);
    }

    [[nodiscard]] bool watches_jobs() const override { return true; }

    void departed(TaskId /*task*/) override {
        std::erase_if(kept_out_, [&](TaskId task) {
            const bool may_go = this->dispatcher().among_highest_pending(task);
            if (may_go) {
                this->jobs().retry(task);
            }
            return may_go;
        });
    }

    void describe(Fingerprint& fingerprint) const override {
        Mechanism::describe(fingerprint);
        fingerprint.add_list(kept_out_);
    }

private:
    void reset() override {
        Mechanism::reset();
        kept_out_.clear();
    }

    std::vector<TaskId> kept_out_;
};

} // namespace rtlock::sim
