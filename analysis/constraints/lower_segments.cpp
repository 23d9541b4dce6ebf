#include "analysis/constraints/lower_segments.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

template <class Condition>
bool any_in_cluster(const AnalysisContext& context, ClusterId cluster, Condition condition) {
    return std::ranges::any_of(context.system.tasks,
                               [&](const Task& task) { return task.cluster == cluster && condition(task); });
}

/// A job that waits for a lock lets lower priorities get under way.
bool has_lock_waits(const AnalysisContext& context, ClusterId cluster) {
    return context.instance.waits == LockWaits::GiveWay &&
           any_in_cluster(context, cluster, [](const Task& task) {
               return std::ranges::any_of(task.body.steps(),
                                          [](const Step& step) { return !step.locked().empty(); });
           });
}

/// How many segments of one neighbour can delay the waiters.
Count turns_of_each(BlockingProgram& program) {
    const AnalysisContext& context = program.context;
    WindowCounts& counts = program.counts;
    if (context.cluster_size() > 1) {
        return waits_only_at_starts(context, program.waiters.front())
                   ? program.for_each_job(program.waiters.front(),
                                          {starts_of_job(context.task(program.waiters.front()))})
                   : Count{unlimited};
    }
    std::vector<Count> turns{starts_of(program)};
    for (const TaskId task : context.tasks()) {
        if (context.cluster(task) == program.home && !context.sections[task].empty()) {
            turns.push_back(unlimited * counts.sum(counts.waiters(task), counts.higher_jobs(task)));
        }
    }
    return counts.sum(turns);
}

class WithLowerSegments final : public Constraints {
public:
    WithLowerSegments(const AnalysisContext& analysis, OwnedConstraints queues)
        : Constraints(analysis), queues_(std::move(queues)) {}

    /// A program of all delay bounds the waits that are pi-blocking too.
    [[nodiscard]] bool covers(Delay delay) const override {
        return delay == Delay::PiBlocking || queues_->covers(delay);
    }
    [[nodiscard]] bool is_complete() const override { return queues_->is_complete(); }

    void state(BlockingProgram& program) const override {
        queues_->state(program);
        if (program.delay == Delay::PiBlocking) { // or else such tasks count as rivals
            state_lower_segments(program, BlockId{context().system.resources.size() + 1});
        }
    }

private:
    OwnedConstraints queues_;
};

} // namespace

Count jobs_under_way(BlockingProgram& program, TaskId neighbour) {
    WindowCounts& counts = program.counts;
    const TaskId threshold = program.context.priorities.threshold(neighbour);
    return counts.product(counts.lower_jobs(neighbour),
                          threshold ? counts.reaches_window(threshold) : Count{1});
}

std::vector<TaskId> non_preemptive_tasks(const BlockingProgram& program) {
    const AnalysisContext& context = program.context;
    std::vector<TaskId> tasks;
    if (context.has_processor_each.empty() || !context.has_processor_each[program.home]) {
        for (const TaskId task : context.tasks()) {
            if (context.cluster(task) == program.home && !context.task(task).is_preemptive()) {
                tasks.push_back(task);
            }
        }
    }
    return tasks;
}

std::int64_t starts_of_job(const Task& task) {
    return count_sum(1 + std::ranges::count_if(task.body.steps(), &Step::yields), task.body.suspensions());
}

bool waits_only_at_starts(const AnalysisContext& context, TaskId task) {
    return !context.priorities.threshold(task) && !has_lock_waits(context, context.cluster(task));
}

void state_lower_segments(BlockingProgram& program, BlockId block,
                          const std::function<Time(TaskId, const Segment&)>& lengthen) {
    const AnalysisContext& context = program.context;
    const std::vector<TaskId> tasks = non_preemptive_tasks(program);
    const Count turns = turns_of_each(program);
    // One of them is under way, or several that nothing preempts, and then the last to end covers the others.
    const bool is_one_in_all = !has_lock_waits(context, program.home) &&
                               (context.cluster_size() == 1 || std::ranges::none_of(tasks, [&](TaskId task) {
                                    return static_cast<bool>(context.priorities.threshold(task));
                                }));
    const SumId all = is_one_in_all ? program.limit_sum({Lemma::SegmentsAtStart, turns}) : SumId{};
    for (const TaskId task : tasks) {
        const SumId of_task = program.limit_sum({Lemma::SegmentsAtStart, turns}, all);
        const Limit jobs{Lemma::LowerJobs, jobs_under_way(program, task)};
        for (const Segment& segment : segments_of(context.instance, task)) {
            program.allow(piece_of(context, task, lengthen ? lengthen(task, segment) : segment.length),
                          {Cause::NonPreemptive, block}, of_task, jobs);
        }
    }
}

OwnedConstraints with_lower_segments(const AnalysisContext& context, OwnedConstraints queues) {
    return context.has(ModelFeature::NonPreemption)
               ? std::make_unique<WithLowerSegments>(context, std::move(queues))
               : std::move(queues);
}

} // namespace rtlock::analysis
