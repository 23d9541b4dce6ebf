#pragma once

#include "sim/kernel/job_source.hpp"

namespace rtlock::sim {

/// A job that goes its own way through its task's steps: it may leave sections out, and take others several
/// times.
struct TracedJob {
    struct TakenStep {
        std::uint32_t index;
        Time length; ///< Of a run or a suspension.
    };

    Time release;
    std::vector<TakenStep> steps;
};

class TracedJobs final : public JobSource, private MoveSource {
public:
    /// Each task's jobs are in the order of their release, and outlive the run.
    TracedJobs(const Instance& instance, const PerTask<std::vector<TracedJob>>& jobs, bool with_locks);

    const ListedJob* next(TaskId task, Time now) override;
    MoveSource* moves() override { return this; }

private:
    struct Stream {
        std::vector<Move> stated;
        std::span<const TracedJob> later_jobs;
        ListedJob job;
        std::span<const TracedJob::TakenStep> later_steps = {};
        Move move = {};
        bool has_moved = false;
    };

    const Move* next_move(TaskId task) override;
    bool fill_in_move(TaskId /*task*/) override { return false; }

    PerTask<Stream> streams_;
    bool with_locks_;
};

} // namespace rtlock::sim
