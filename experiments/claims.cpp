#include "experiments/claims.hpp"
#include "workloads/model/unmodelled.hpp"

#include <algorithm>

namespace rtlock {
namespace {

using analysis::Premise;

Tightness tightness_of(Time found, Time bound) {
    if (found > bound) {
        return Tightness::Exceeded;
    }
    // A schedule spends a nanosecond here and there to force an order of requests, so it can fall just short
    // of a tight bound.
    constexpr std::int64_t tolerance_one_in = 1000;
    return bound - found <= bound / tolerance_one_in ? Tightness::Tight : Tightness::Open;
}

bool keeps_premise(const Witness& witness, Premise premise, const analysis::Verdict& verdict, bool sporadic) {
    const auto as_assumed = [&](const auto& entry) { return entry.second <= verdict.responses[entry.first]; };
    return premise == Premise::None ||
           (sporadic && (premise == Premise::Sporadic || std::ranges::all_of(witness.responses, as_assumed)));
}

/// Keeps the witness if it is the best so far: one that keeps the premise beats any that does not.
void weigh(TaskCheck& best, const SharedWitness& witness, const analysis::Verdict& verdict, bool sporadic) {
    if (!witness) {
        return;
    }
    const TaskId task = witness->goal.under_analysis;
    const bool applies = keeps_premise(*witness, verdict.premises[task], verdict, sporadic);
    if (!best.witness || std::pair{applies, witness->outcome.value} >
                             std::pair{best.tightness != Tightness::NotApplicable, best.observed()}) {
        best = {applies ? tightness_of(witness->outcome.value, verdict.blocking_bound(task))
                        : Tightness::NotApplicable,
                witness};
    }
}

TaskCheck compare_as_released(const BoundResult& analysed, const TaskSearch& task_search,
                              const Evidence& evidence) {
    const analysis::BlockingTerms& blocking = analysed.verdict.blocking;
    const bool assumes = blocking.counts_jobs() || analysed.bound->premise != Premise::None;
    const SharedWitness& witness = assumes ? task_search.worst_timely : task_search.worst;
    if (!witness) {
        return {Tightness::NotApplicable, task_search.worst};
    }
    const Tightness tightness =
        tightness_of(witness->outcome.value, blocking.total(task_search.goal.under_analysis));
    if (tightness != Tightness::Exceeded && assumes && evidence.found.miss) {
        return {Tightness::NotApplicable, task_search.worst};
    }
    return {tightness, witness};
}

PerTask<TaskCheck> compare_blocking(const BoundResult& analysed, const Evidence& evidence) {
    PerTask<TaskCheck> tasks(analysed.instance->tasks.size());
    for (const TaskSearch& task_search : evidence.task_searches) {
        if (task_search.goal.measure != analysed.bound->measure) {
            continue;
        }
        TaskCheck& best = tasks[task_search.goal.under_analysis];
        if (evidence.as_released) {
            best = compare_as_released(analysed, task_search, evidence);
        } else {
            weigh(best, task_search.worst_timely, analysed.verdict, evidence.sporadic);
            weigh(best, task_search.worst, analysed.verdict, evidence.sporadic);
        }
    }
    return tasks;
}

PerTask<Tightness> compare_responses(const analysis::Verdict& verdict, const Evidence& evidence) {
    PerTask<Tightness> responses;
    for (const TaskId task : verdict.response_bounds.ids()) {
        const SharedWitness& witness = evidence.found.longest_responses[task];
        if (!evidence.sporadic) {
            responses.push_back(Tightness::NotApplicable);
        } else {
            responses.push_back(witness ? tightness_of(witness->outcome.value, verdict.response_bounds[task])
                                        : Tightness::Open);
        }
    }
    return responses;
}

CheckOutcome decide(const BoundCheck& bound, const Evidence& evidence) {
    if (evidence.found.miss || evidence.found.deadlocks()) {
        // What the model leaves out, such as a precedence, might rule the miss out.
        const System& system = bound.analysis.instance->system;
        const PerTask<bool> affected = affected_by_unmodelled(system);
        bool is_legal = system.caveats.unmodelled.empty();
        for (const TaskId task : affected.ids()) {
            const SharedWitness& longest = evidence.found.longest_responses[task];
            is_legal = is_legal || (!affected[task] && longest &&
                                    system.tasks[task].may_miss_with(longest->outcome.value));
        }
        return is_legal && evidence.sporadic ? CheckOutcome::Unschedulable : CheckOutcome::Undecided;
    }
    return proves_deadlines(bound.analysis) && !bound.is_contradicted() && !evidence.found.broken
               ? CheckOutcome::Schedulable
               : CheckOutcome::Undecided;
}

} // namespace

bool proves_deadlines(const BoundResult& analysed) {
    return analysed.verdict.schedulable && analysed.bound->standing != analysis::Standing::Refuted &&
           (!analysed.test->allows_misses() ||
            std::ranges::equal(analysed.verdict.response_bounds, analysed.instance->tasks, std::less_equal{},
                               {}, &Task::deadline));
}

BoundCheck compare_claims(BoundResult analysed, const Evidence& evidence) {
    BoundCheck bound{std::move(analysed), {}};
    bound.tasks = compare_blocking(bound.analysis, evidence);
    bound.responses = compare_responses(bound.analysis.verdict, evidence);
    bound.verdict_refuted = bound.analysis.verdict.schedulable && !bound.analysis.test->allows_misses() &&
                            evidence.found.miss && evidence.sporadic;
    bound.outcome = decide(bound, evidence);
    return bound;
}

} // namespace rtlock
