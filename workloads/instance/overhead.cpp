#include "workloads/instance/overhead.hpp"

#include "workloads/model/held_locks.hpp"

#include <utility>

namespace rtlock {
namespace {

/// Calls `add` with each step, taking a run's length from `length_of`. The overhead is added to the run that
/// follows each outermost lock step, or becomes a new run if none follows.
template <class LengthOf, class Add>
void add_overhead(const Body& body, Time overhead, LengthOf length_of, Add add) {
    bool is_due = false;
    walk_steps(body.steps(), [&](const StepInBody& at) {
        const Time extra = is_due ? overhead : zero_time;
        const auto add_instant_step = [&] {
            if (is_due) {
                add(Step::run(extra));
            }
            add(at.step);
        };
        at.step.match(
            [&](const RunStep& run) { add(Step::run(checked_sum(length_of(run), extra), run.least)); },
            [&](const LockStep&) { add_instant_step(); }, [&](const UnlockStep&) { add_instant_step(); },
            [&](const SuspendStep&) { add_instant_step(); }, [&](const YieldStep&) { add_instant_step(); });
        is_due = at.opens_section();
    });
}

} // namespace

Body with_lock_overhead(const Body& body, Time overhead) {
    if (body.short_form() != nullptr) {
        ShortForm form = *body.short_form();
        for (ShortRequest& request : form.requests) {
            request.length += overhead;
            form.wcet = checked_sum(form.wcet, checked_product(request.count, overhead));
        }
        return Body{std::move(form)};
    }
    std::vector<Step> steps;
    add_overhead(
        body, overhead, [](const RunStep& run) { return run.length; },
        [&](const Step& step) { steps.push_back(step); });
    return steps;
}

ListedJob with_lock_overhead(ListedJob job, const Body& body, Time overhead) {
    if (job.runs.empty()) {
        return job;
    }
    const std::vector<Time> given = std::exchange(job.runs, {});
    std::size_t next = 0;
    add_overhead(
        body, overhead, [&](const RunStep&) { return given[next++]; },
        [&](const Step& step) {
            if (step.is_run()) {
                job.runs.push_back(step.execution());
            }
        });
    return job;
}

} // namespace rtlock
