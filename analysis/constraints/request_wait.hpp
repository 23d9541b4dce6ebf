#pragma once

#include "analysis/window/blocking_program.hpp"

namespace rtlock::analysis {

/// The time that each job of a task can add to a wait.
struct WaitShare {
    TaskId task;
    Time per_job;
};

/// How long one request of the waiter can wait in a queue that is ordered by priority: for `fixed`, and for
/// each higher-priority job that is pending meanwhile. It is never more than the job's time in the window.
Count longest_wait(BlockingProgram& program, TaskId waiter, Time fixed, std::vector<WaitShare> higher);

/// Each of `requests` requests of a job meets only the higher-priority jobs that are pending during its
/// `wait`.
Limit higher_in_wait(BlockingProgram& program, TaskId waiter, std::int64_t requests, Count wait,
                     const Piece& piece);

/// The least of `most` and the number of instances, of the pieces that `counts` accepts, that can be under
/// way while one job of the waiter is pending.
template <class Counts>
Count instances_up_to(std::int64_t most, BlockingProgram& program, TaskId waiter,
                      std::span<const Piece> pieces, Counts counts) {
    std::int64_t of_one_job_each = 0;
    for (const Piece& piece : pieces) {
        of_one_job_each += counts(piece) ? piece.count : 0;
    }
    if (of_one_job_each == 0 || of_one_job_each >= most) {
        return {std::min(of_one_job_each, most)};
    }
    Count instances{0};
    for (const Piece& piece : pieces) {
        instances = counts(piece) ? program.counts.sum(instances, program.beside(waiter, piece)) : instances;
    }
    return program.counts.least({most}, instances);
}

} // namespace rtlock::analysis
