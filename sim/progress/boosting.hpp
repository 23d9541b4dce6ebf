#pragma once

#include "sim/progress/priority_bands.hpp"
#include "sim/progress/progress.hpp"

#include <algorithm>

namespace rtlock::sim {

/// A holder runs above all base priorities. Holders of one processor run in the order of their grants.
class Boosting : public Progress {
public:
    void granted(TaskId task) override { dispatcher().raise(task, priority_bands::boosted(turns_++)); }
    void end_section(TaskId task) override { dispatcher().lower(task); }

private:
    std::int64_t turns_ = 0;
};

/// The FMLP+: holders of one processor run in the order in which they issued their requests.
class BoostByIssue final : public Progress {
public:
    explicit BoostByIssue(const Instance& instance) : issued_(instance.tasks.size()) {}

    bool begin_section(TaskId task, LockId /*lock*/) override {
        issued_[task] = priority_bands::boosted(turns_++);
        return true;
    }

    void granted(TaskId task) override { dispatcher().raise(task, issued_[task]); }
    void end_section(TaskId task) override {
        issued_[task] = 0;
        dispatcher().lower(task);
    }

    void describe(Fingerprint& fingerprint) const override {
        for (const std::int64_t own : issued_) {
            fingerprint.add(std::ranges::count_if(issued_, [&](std::int64_t other) { return other < own; }));
        }
    }

private:
    PerTask<std::int64_t> issued_; ///< Zero outside a section.
    std::int64_t turns_ = 0;
};

/// Rule B1 of the RNLP: of the holders that do not wait, the m with the earliest timestamps are boosted.
class BoostEarliest final : public Progress {
public:
    explicit BoostEarliest(const Instance& instance) : processors_(instance.platform.processors) {}

    bool begin_section(TaskId task, LockId /*lock*/) override {
        by_timestamp_.push_back({task, priority_bands::boosted(turns_++)});
        return true;
    }

    void end_section(TaskId task) override {
        dispatcher().lower(task);
        by_timestamp_.erase(find(task));
        boost();
    }

    void waits(TaskId task) override { set_ready(task, false); }
    void granted(TaskId task) override { set_ready(task, true); }
    [[nodiscard]] bool couples_clusters() const override { return true; }

    void describe(Fingerprint& fingerprint) const override {
        fingerprint.add(by_timestamp_.size());
        for (const TokenHolder& holder : by_timestamp_) {
            fingerprint.add(holder.task, holder.ready);
        }
    }

private:
    struct TokenHolder {
        TaskId task;
        std::int64_t timestamp;
        bool ready = false;
    };

    void reset() override { by_timestamp_.clear(); }
    std::vector<TokenHolder>::iterator find(TaskId task) {
        return std::ranges::find(by_timestamp_, task, &TokenHolder::task);
    }

    void set_ready(TaskId task, bool ready) {
        find(task)->ready = ready;
        boost();
    }

    void boost() {
        std::uint32_t boosted = 0;
        for (const TokenHolder& holder : by_timestamp_) {
            if (holder.ready && boosted++ < processors_) {
                dispatcher().raise(holder.task, holder.timestamp);
            } else {
                dispatcher().lower(holder.task);
            }
        }
    }

    std::uint32_t processors_;
    std::vector<TokenHolder> by_timestamp_;
    std::int64_t turns_ = 0;
};

} // namespace rtlock::sim
