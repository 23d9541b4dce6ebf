#include "experiments/witness.hpp"

#include "formats/system/system_file.hpp"
#include "sim/locking/configuration.hpp"
#include "sim/search/shrink.hpp"

#include <algorithm>

namespace rtlock {
namespace {

/// An instance with lock overhead cannot tell, since that is part of its runs.
bool is_late_without_locks(const Witness& witness) {
    const Instance& instance = *witness.instance;
    const Time deadline = instance.tasks[witness.goal.under_analysis].deadline;
    if (witness.goal.measure || witness.outcome.value <= deadline || witness.protocol->ignores_locks() ||
        instance.has_overhead()) {
        return false;
    }
    return sim::Trials{instance, sim::no_locking}.run(witness.jobs, witness.goal).value > deadline;
}

} // namespace

std::string Witness::yaml() const {
    System alone = instance->standalone_system();
    alone.protocol = protocol->name;
    return system_yaml(alone, {jobs});
}

Witness confirm(const Prepared& prepared, const sim::Goal& goal, sim::JobSequence jobs,
                std::size_t most_phases, sim::Kernel* kernel) {
    Witness witness{prepared, goal, std::move(jobs), {}, {}, {}};
    sim::BlockingTracer tracer{*prepared.instance, goal};
    Simulation replayed =
        replay(prepared, witness.jobs,
               {.monitors = true, .most_phases = most_phases, .observer = &tracer, .kernel = kernel});
    witness.outcome = sim::outcome_of(replayed.run, goal, *prepared.instance);
    for (const TaskId task : replayed.run.tasks.ids()) {
        if (replayed.run.tasks[task].jobs != 0) {
            witness.responses.emplace_back(task, replayed.run.tasks[task].response);
        }
    }
    for (const TaskId task : replayed.run.stuck != 0 ? replayed.run.active : std::vector<TaskId>{}) {
        if (replayed.run.tasks[task].jobs < std::ranges::count(witness.jobs, task, &ListedJob::task)) {
            witness.stuck.push_back(task);
        }
    }
    witness.blocking_trace = tracer.blocking_trace();
    witness.violations = std::move(replayed.violations);
    witness.timeline = std::move(replayed.timeline).value_or(sim::Timeline{});
    witness.is_late_without_locks = is_late_without_locks(witness);
    return witness;
}

Witness shrink_and_confirm(const Prepared& prepared, const sim::Goal& goal, sim::JobSequence jobs,
                           const Shrinking& shrinking) {
    sim::Trials& trials = shrinking.trials;
    sim::Outcome shown = trials.run(jobs, goal);
    jobs = sim::shrink(
        std::move(jobs), shrinking.index, shrinking.allowance, [&](const sim::JobSequence& candidate) {
            const sim::Outcome outcome = trials.run(candidate, goal);
            const bool as_good = outcome.value >= shown.value && (outcome.timely || !shown.timely) &&
                                 !outcome.stuck &&
                                 std::ranges::count(candidate, goal.under_analysis, &ListedJob::task) != 0;
            const bool keep = (shown.stuck ? outcome.stuck : as_good) &&
                              sim::has_legal_rounds(*prepared.instance, candidate);
            shown = keep ? outcome : shown;
            return keep;
        });
    // A new kernel for each task's witness would take time with the square of the system's size.
    constexpr std::size_t many_tasks = 200;
    sim::Kernel* const kernel = prepared.instance->tasks.size() > many_tasks ? &trials.kernel() : nullptr;
    Witness witness = confirm(prepared, goal, std::move(jobs), shrinking.most_phases, kernel);
    if (witness.outcome.value != shown.value) {
        throw std::logic_error("a witness did not replay to the figure that the search had seen");
    }
    return witness;
}

} // namespace rtlock
