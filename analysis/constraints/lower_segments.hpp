#pragma once

#include "analysis/constraints/protocols.hpp"
#include "workloads/instance/segments.hpp"

/// What suspensions and non-preemptive tasks add to the lemmas of all protocols.
namespace rtlock::analysis {

/// How often a lower priority can be running when a waiter becomes ready. A waiter's job gives it a chance
/// when it suspends itself, and `gaps(waiter)` more times.
template <class Gaps> Count starts_of(BlockingProgram& program, Gaps gaps) {
    WindowCounts& counts = program.counts;
    std::vector<Count> jobs;
    std::vector<Count> all_gaps;
    for (const TaskId waiter : program.waiters) {
        jobs.push_back(counts.waiters(waiter));
        all_gaps.push_back(program.for_each_job(
            waiter, counts.sum({program.context.task(waiter).body.suspensions()}, gaps(waiter))));
    }
    const Count in_all = counts.sum(all_gaps);
    const Count starts = counts.sum(counts.sum(jobs), in_all);
    // Without gaps, a waiter is ready throughout a window on one processor.
    return program.context.cluster_size() > 1 ? starts
                                              : counts.least(starts, counts.sum({1}, unlimited * in_all));
}

inline Count starts_of(BlockingProgram& program) {
    return starts_of(program, [](TaskId) { return Count{0}; });
}

/// A part of a task that is no critical section, as a piece that has one role.
inline Piece piece_of(const AnalysisContext& context, TaskId task, Time length) {
    return {{{task, no_section}, {}, length}, {}, context.cluster(task)};
}

/// How many jobs of a neighbour can be under way below the waiters, and at a threshold that reaches the
/// lowest.
Count jobs_under_way(BlockingProgram& program, TaskId neighbour);

/// The neighbours of the program's waiters that are not preemptive.
std::vector<TaskId> non_preemptive_tasks(const BlockingProgram& program);

/// Whether a job of the task gets under way only once after each time that it becomes ready, and no lower job
/// does until then. That limits the segments that can delay it in a cluster of several processors.
bool waits_only_at_starts(const AnalysisContext& context, TaskId task);

/// How often one job becomes ready or yields.
std::int64_t starts_of_job(const Task& task);

/// Pi-blocking by the segments of lower jobs. `lengthen` adds to a segment the time for which it can spin.
void state_lower_segments(BlockingProgram& program, BlockId block,
                          const std::function<Time(TaskId, const Segment&)>& lengthen = {});

/// For a protocol with inheritance whose lemmas on queues hold whether tasks are preemptive or not.
OwnedConstraints with_lower_segments(const AnalysisContext& context, OwnedConstraints queues);

} // namespace rtlock::analysis
