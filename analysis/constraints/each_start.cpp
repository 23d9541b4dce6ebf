#include "analysis/constraints/each_start.hpp"

#include "analysis/constraints/lower_segments.hpp"

#include <algorithm>

namespace rtlock::analysis {

bool EachStart::has_several_starts(const BlockingProgram& program) const {
    return std::ranges::any_of(program.waiters,
                               [&](TaskId waiter) { return context_.task(waiter).body.suspensions() != 0; });
}

/// In FIFO order, whatever the releases.
Time EachStart::longest_spin(TaskId task, LockId lock) const {
    WideInt spin = 0;
    std::vector<Time> longest;
    for (const ClusterId cluster : IdRange<ClusterId>{context_.system.platform.clusters()}) {
        longest.clear();
        TaskId last;
        for (const Piece& piece : sections_.on(lock, cluster)) {
            if (std::exchange(last, piece.task()) != piece.task()) {
                longest.emplace_back();
            }
            longest.back() = std::max(longest.back(), piece.task() != task ? piece.length : zero_time);
        }
        std::ranges::sort(longest, std::greater{});
        const std::int64_t places = context_.cluster_size() - (cluster == context_.cluster(task) ? 1 : 0);
        for (const Time length :
             std::span{longest}.first(std::min(longest.size(), static_cast<std::size_t>(places)))) {
            spin += length.ns();
        }
    }
    return at_most_too_long(spin);
}

Time EachStart::with_spins(TaskId task, const Segment& segment) const {
    Time length = segment.length;
    for (std::uint32_t index = segment.first_section; index < segment.end_section; ++index) {
        if (const LockId lock = locks_.lock_of[context_.sections[task][index].first_resource()]) {
            length = std::min(length + longest_spin(task, lock), too_long);
        }
    }
    return length;
}

/// A lower job that is under way rules out a span or stretch of another. Under the PCP it need not: it may
/// wait for that stretch.
bool EachStart::blocks_in_one_way() const {
    return context_.cluster_size() == 1 && context_.instance.waits != LockWaits::GiveWay;
}

void EachStart::allow_span(BlockingProgram& program, Piece section, BlockId block, SumId sum,
                           Count jobs) const {
    section.id = {};
    const LockId lock = locks_.lock_of[context_.section(section.section).first_resource()];
    section.length = std::min(section.length + longest_spin(section.task(), lock), too_long);
    program.allow(section, {spans_, block}, sum, {Lemma::LowerJobs, section.count * jobs});
}

/// On one processor. A job that got under way at its own priority has run for a nanosecond before a waiter is
/// ready, unless it was stalled.
void EachStart::allow_segments(BlockingProgram& program, TaskId task, const Role& role, SumId sum,
                               Count jobs) const {
    for (const Segment& segment : segments_of(context_.instance, task)) {
        const Time length = with_spins(task, segment);
        const bool has_run = blocks_in_one_way() && !context_.has(ModelFeature::SchedulerOverheads) &&
                             length != zero_time && length != too_long;
        program.allow(piece_of(context_, task, has_run ? length - one_tick : length), role, sum,
                      {Lemma::LowerJobs, jobs});
    }
}

void EachStart::state_spans_and_stretches(BlockingProgram& program) const {
    WindowCounts& counts = program.counts;
    const SumId starts = program.limit_sum({Lemma::EachStart, starts_of(program)});
    const bool has_room = !context_.has_processor_each.empty() && context_.has_processor_each[program.home];
    for (const LockId lock : sections_.locks()) {
        const std::span<const Piece> local =
            has_room ? std::span<const Piece>{} : sections_.on(lock, program.home);
        TaskId ceiling;
        for (const Piece& piece : local) {
            ceiling = context_.is_at_least(ceiling, piece.task()) ? ceiling : piece.task();
        }
        for (const Piece& piece : local) {
            allow_span(program, piece, block(0), starts,
                       counts.product(counts.lower_jobs(piece.task()),
                                      spans_ == Cause::Ceiling ? counts.reaches_window(ceiling) : Count{1}));
        }
    }
    local_.state_any(program, starts, block(0));
    for (const TaskId task : blocks_in_one_way() ? non_preemptive_tasks(program) : std::vector<TaskId>{}) {
        allow_segments(program, task, {Cause::NonPreemptive, block(0)}, starts,
                       jobs_under_way(program, task));
    }
}

void EachStart::state_segments(BlockingProgram& program) const {
    if (context_.cluster_size() > 1) {
        if (program.delay == Delay::PiBlocking) { // or else such tasks count as rivals
            state_lower_segments(program, block(1), [&](TaskId task, const Segment& segment) {
                return with_spins(task, segment);
            });
        }
        return;
    }
    const bool has_one_start = !has_several_starts(program);
    if (blocks_in_one_way() && !has_one_start) {
        return; // they are among the spans and stretches
    }
    WindowCounts& counts = program.counts;
    const Role role{Cause::NonPreemptive, block(1),
                    blocks_in_one_way() ? program.add_case({1}, block(1)) : CaseId{}};
    const SumId starts = program.limit_sum({Lemma::EachStart, starts_of(program)});
    for (const TaskId task : non_preemptive_tasks(program)) {
        const TaskId threshold = context_.priorities.threshold(task);
        allow_segments(program, task, role, starts,
                       has_one_start ? counts.product(counts.may_block_start(task),
                                                      threshold ? counts.reaches_window(threshold) : Count{1})
                                     : jobs_under_way(program, task));
    }
}

/// A job that comes while a waiter is not ready can be lower, and still have a preemption level above the
/// ceilings.
void EachStart::state_stacks(BlockingProgram& program) const {
    WindowCounts& counts = program.counts;
    const Count starts = starts_of(program);
    for (const TaskId task : context_.tasks()) {
        if (context_.cluster(task) != program.home) {
            continue;
        }
        const SumId sum =
            program.limit_sum({Lemma::StackedStretches, counts.product(starts, counts.reaches_window(task))});
        local_.state_further(program, task, sum, block(2));
        for (const Piece& piece : sections_.of(task)) {
            allow_span(program, piece, block(2), sum, counts.lower_jobs(task));
        }
        if (!context_.task(task).is_preemptive()) {
            allow_segments(program, task, {Cause::NonPreemptive, block(2)}, sum, counts.lower_jobs(task));
        }
    }
}

void EachStart::state_the_rest(BlockingProgram& program) const {
    if (context_.has(ModelFeature::NonPreemption)) {
        state_segments(program);
    }
    const auto has_jitter = [&](TaskId waiter) { return context_.task(waiter).jitter != zero_time; };
    if (!context_.priorities.is_fixed() && local_.exist_in(program.home) &&
        (has_several_starts(program) || std::ranges::any_of(program.waiters, has_jitter))) {
        state_stacks(program);
    }
}

} // namespace rtlock::analysis
