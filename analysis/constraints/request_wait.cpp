#include "analysis/constraints/request_wait.hpp"

#include "analysis/fixed_point.hpp"

namespace rtlock::analysis {

Count longest_wait(BlockingProgram& program, TaskId waiter, Time fixed, std::vector<WaitShare> higher) {
    const AnalysisContext& context = program.context;
    return program.counts.computed([&context, &overhead = program.overhead, waiter, own = fixed,
                                    higher = std::move(higher)](const Window& window) {
        const Time span = window.span_of(context, waiter);
        const Time with_overhead = own + (overhead ? overhead->in(window) : zero_time);
        std::int64_t steps_left = 1000; // then the span stands in, which is safe
        const FixedPoint wait =
            least_fixed_point(with_overhead, std::min(span, longest_time), steps_left, [&](Time length) {
                WideInt sum = with_overhead.ns();
                for (const WaitShare& share : higher) {
                    // A request that is issued at the instant of the grant may still come first.
                    const std::int64_t jobs = context.jobs_within(length + one_tick, share.task);
                    sum = std::min<WideInt>(too_long.ns(), sum + WideInt{jobs} * share.per_job.ns());
                }
                return sum;
            });
        return std::min(wait.value + (wait.converged() ? one_tick : zero_time), span).ns();
    });
}

Limit higher_in_wait(BlockingProgram& program, TaskId waiter, std::int64_t requests, Count wait,
                     const Piece& piece) {
    const Count jobs = program.counts.jobs_within(wait, piece.task());
    return {Lemma::HigherInWait, program.for_each_job(waiter, requests * (piece.count * jobs))};
}

} // namespace rtlock::analysis
