#include "reports/check/answer.hpp"

#include "base/time_text.hpp"
#include "reports/check/tables.hpp"
#include "reports/text.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <map>
#include <set>

namespace rtlock::reports {
namespace {

using Candidates = std::vector<const Candidate*>;

constexpr std::size_t most_named = 6;

/// Each protocol counts once, with the bound that ranks best.
Candidates protocols_that_are(std::span<const Rank> ranks, CheckOutcome outcome) {
    std::set<const Protocol*> seen;
    Candidates found;
    for (const Rank& rank : ranks) {
        for (const Candidate& candidate : rank.alike) {
            if (seen.insert(candidate.check->protocol).second && candidate.outcome() == outcome) {
                found.push_back(&candidate);
            }
        }
    }
    return found;
}

/// Those that are not shown to meet deadlines, but pass a test that allows misses.
Candidates with_bounded_tardiness(std::span<const Rank> ranks) {
    Candidates bounded;
    for (const CheckOutcome outcome : {CheckOutcome::Undecided, CheckOutcome::Unschedulable}) {
        std::ranges::copy_if(protocols_that_are(ranks, outcome), std::back_inserter(bounded),
                             [](const Candidate* candidate) {
                                 const BoundResult& analysed = candidate->bound->analysis;
                                 return analysed.test->allows_misses() && analysed.verdict.schedulable &&
                                        !candidate->has_finding && !candidate->rests_on_refuted_bound();
                             });
    }
    return bounded;
}

/// " under omip and gipp", with only their number if there are many. "Schedulable under none" would read as
/// its opposite, so that protocol is told in other words.
std::string under_text(const Candidates& candidates) {
    if (candidates.size() > most_named) {
        return " under " + counted(std::ssize(candidates), "protocol");
    }
    if (candidates.size() == 1 && candidates.front()->check->protocol->ignores_locks()) {
        return candidates.front()->bound->analysis.instance->system.resources.empty()
                   ? ""
                   : " with its locks ignored";
    }
    std::vector<std::string> labels;
    for (const Candidate* candidate : candidates) {
        labels.push_back(candidate->check->protocol->ignores_locks() ? "no locking" : candidate->label());
    }
    return " under " + listed_in_words(labels);
}

/// What blocks the job in this episode. Empty if that has no short name.
std::string obstacle_in(const System& system, const sim::Episode& episode) {
    if (!episode.under_analysis.awaited.empty()) {
        return "it waits for " + claims_text(system, episode.under_analysis.awaited);
    }
    for (const sim::Party& party : episode.others) {
        if (system.tasks[party.task].cluster == system.tasks[episode.under_analysis.task].cluster) {
            const Task& other = system.tasks[party.task];
            return fmt::format("{} {} keeps it off its processor",
                               other.is_preemptive() ? "a lock request of" : "the non-preemptive",
                               other.name);
        }
    }
    return "";
}

/// What blocks the late job for longest, as a clause. Empty if its blocking is shorter than its lateness, and
/// so is not the cause.
std::string cause_of_miss(const Candidate& candidate) {
    const Witness& miss = candidate.critical_miss();
    if (!miss.blocking_trace || miss.outcome.stuck) {
        return "";
    }
    if (miss.is_late_without_locks) {
        return ", and is late even without locks";
    }
    std::map<std::string, Time> by_obstacle{{"", zero_time}};
    Time blocked;
    for (const sim::Episode& episode : miss.blocking_trace->episodes) {
        by_obstacle[obstacle_in(miss.instance->system, episode)] += episode.until - episode.from;
        blocked += episode.until - episode.from;
    }
    if (blocked < miss.outcome.value - candidate.task(miss.goal.under_analysis).deadline) {
        return "";
    }
    const std::string& longest =
        std::ranges::max_element(by_obstacle, {}, [](const auto& entry) { return entry.second; })->first;
    return longest.empty() ? "" : " because " + longest;
}

std::ptrdiff_t failing_like(const Candidates& failing, const Candidate& model) {
    const std::string cause = cause_of_miss(model);
    return std::ranges::count_if(failing, [&](const Candidate* other) {
        return other->critical_task() == model.critical_task() && cause_of_miss(*other) == cause;
    });
}

std::string schedulable_clause(const Candidates& fitting) {
    return fmt::format("schedulable{}{}", under_text(fitting),
                       fitting.size() > most_named ? ", led by " + fitting.front()->label() : "");
}

/// Why the outcome is open whatever the figures say. Empty if it is the figures that leave it open.
std::string obstacle_to_verdict(const Candidate& candidate) {
    if (const auto& unmodelled = candidate.bound->analysis.instance->system.caveats.unmodelled;
        !unmodelled.empty()) {
        return "rtlock cannot model " + listed_in_words(unmodelled);
    }
    if (candidate.check->miss || candidate.check->deadlocks()) {
        return "the listed jobs that miss a deadline are not all a period apart";
    }
    if (candidate.rests_on_refuted_bound()) {
        return "a refuted bound proves nothing";
    }
    return candidate.has_finding ? "a finding voids the proof" : "";
}

bool is_met_on_grid(const Candidate* candidate) {
    const auto& explored = candidate->check->explored;
    return explored && explored->is_complete() && obstacle_to_verdict(*candidate).empty();
}

std::string undecided_clause(const System& system, const Candidates& open) {
    const std::string opening = "undecided" + under_text(open);
    if (const std::string obstacle = obstacle_to_verdict(*open.front());
        !obstacle.empty() && std::ranges::all_of(open, [&](const Candidate* other) {
            return obstacle_to_verdict(*other) == obstacle;
        })) {
        return fmt::format("{}, since {}", opening, obstacle);
    }
    if (std::ranges::all_of(open, is_met_on_grid)) {
        return fmt::format(
            "{}, though no schedule on {} misses a deadline", opening,
            open.size() == 1
                ? "a grid of " + time_text(open.front()->check->explored.value_or(sim::Exploration{}).grid)
                : "the grid");
    }
    std::set<TaskId> doubted;
    for (const Candidate* candidate : open) {
        const std::vector<TaskId> tasks = candidate->tasks_that_are(DeadlineVerdict::InDoubt);
        doubted.insert(tasks.begin(), tasks.end());
    }
    if (open.size() == 1 && doubted.size() == 1) {
        const TaskId id = *doubted.begin();
        const Task& task = system.tasks[id];
        const Time bound = open.front()->response_bound(id);
        const Figures figures = figures_text(bound, open.front()->response_found(id), task.deadline);
        return fmt::format("{}, where {} is found to take {} and has {}, against a deadline of {}", opening,
                           task.name, figures.found,
                           bound == never ? "no bound" : "a bound of " + figures.bound,
                           time_text(task.deadline));
    }
    std::vector<std::string> names;
    names.reserve(doubted.size());
    for (const TaskId task : doubted) {
        names.push_back(system.tasks[task].name);
    }
    return names.empty()
               ? opening
               : fmt::format("{}, with {} in doubt", opening, first_few_in_words(names, most_named));
}

std::string unschedulable_clause(const Candidates& failing, const Candidate& typical) {
    const Task& task = typical.task(typical.critical_task());
    const std::string cause = cause_of_miss(typical);
    if (!typical.check->miss) {
        Candidates deadlocking;
        std::ranges::copy_if(failing, std::back_inserter(deadlocking),
                             [](const Candidate* each) { return each->check->deadlocks(); });
        return fmt::format("unschedulable{}, where it can deadlock{}", under_text(failing),
                           deadlocking == failing ? "" : under_text(deadlocking));
    }
    if (failing.size() == 1) {
        return fmt::format("unschedulable{}, where {} can take {} against a deadline of {}{}",
                           under_text(failing), task.name,
                           finding_text(typical.critical_miss().outcome.value, task.deadline),
                           time_text(task.deadline), cause);
    }
    const std::ptrdiff_t alike = failing_like(failing, typical);
    return fmt::format("unschedulable{}, {} {} misses its deadline{}", under_text(failing),
                       alike == std::ssize(failing) ? "where" : fmt::format("in {} of which", alike),
                       task.name, cause);
}

void add_findings(const Candidate& candidate, std::vector<std::string>& sentences) {
    const BoundCheck& bound = *candidate.bound;
    const std::string under = "Under " + candidate.label();
    for (const TaskId id : bound.tasks.ids()) {
        const std::string& name = candidate.task(id).name;
        if (bound.tasks[id].tightness == Tightness::Exceeded) {
            sentences.push_back(fmt::format("{}, {} is blocked for {}, above its bound of {}.", under, name,
                                            time_text(bound.tasks[id].observed()),
                                            time_text(bound.analysis.verdict.blocking.total(id))));
        }
        if (bound.responses[id] == Tightness::Exceeded) {
            sentences.push_back(fmt::format("{}, {} takes {}, above its response bound of {}.", under, name,
                                            time_text(candidate.response_found(id)),
                                            time_text(candidate.response_bound(id))));
        }
    }
    if (bound.verdict_refuted) {
        sentences.push_back(fmt::format("{}, the test {} passes, but {} misses a deadline.", under,
                                        bound.analysis.test->name,
                                        candidate.task(candidate.check->miss->goal.under_analysis).name));
    }
    if (const SharedWitness& broken = candidate.check->broken) {
        const sim::Violation& first = broken->violations.front();
        sentences.push_back(
            first.monitor == "deadlock" && broken->instance->features.has(ModelFeature::OppositeOrders)
                ? fmt::format("{}, taking locks in opposite orders can deadlock: {}.", under, first.detail)
                : fmt::format("{}, a monitor trips ({}): {}.", under, first.monitor, first.detail));
    }
}

} // namespace

const Candidate* typical_failure(std::span<const Rank> ranks) {
    const Candidates failing = protocols_that_are(ranks, CheckOutcome::Unschedulable);
    return failing.empty() ? nullptr
                           : *std::ranges::max_element(failing, {}, [&](const Candidate* candidate) {
                                 return failing_like(failing, *candidate);
                             });
}

std::string answer_sentence(const System& system, std::span<const Rank> ranks) {
    std::vector<std::string> clauses;
    if (const Candidates fitting = protocols_that_are(ranks, CheckOutcome::Schedulable); !fitting.empty()) {
        clauses.push_back(schedulable_clause(fitting));
    }
    if (const Candidates open = protocols_that_are(ranks, CheckOutcome::Undecided); !open.empty()) {
        clauses.push_back(undecided_clause(system, open));
    }
    if (const Candidate* typical = typical_failure(ranks)) {
        clauses.push_back(
            unschedulable_clause(protocols_that_are(ranks, CheckOutcome::Unschedulable), *typical));
    }
    if (const Candidates bounded = with_bounded_tardiness(ranks); !bounded.empty()) {
        clauses.push_back("its tardiness is bounded" + under_text(bounded));
    }
    return fmt::format("{} system is {}.",
                       system.caveats.assumptions.empty()
                           ? "The"
                           : fmt::format("Assuming {}, the", assumptions_text(system)),
                       fmt::join(clauses, "; "));
}

std::vector<std::string> finding_sentences(std::span<const Rank> ranks) {
    std::vector<std::string> sentences;
    for (const Rank& rank : ranks) {
        for (const Candidate& candidate : rank.alike) {
            add_findings(candidate, sentences);
        }
    }
    return sentences;
}

} // namespace rtlock::reports
