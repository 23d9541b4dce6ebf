#include "experiments/campaign/evaluator.hpp"

#include "catalog/preparation.hpp"
#include "experiments/tuning/tuner.hpp"
#include "schedulers/partition.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::campaign {
namespace {

template <class Items>
const auto& mentioned(std::string_view kind, const Mention& mention, const Items& items) {
    std::vector<std::string_view> names;
    std::ranges::transform(items, std::back_inserter(names), [](const auto& item) { return item.name; });
    return items[mention.where.locate([&] { return find_name(kind, mention.name, names); })];
}

const analysis::Bound& default_bound_in(const Study& study, const Protocol& protocol) {
    return study.keeps_released_defaults() ? protocol.main_bound() : protocol.default_bound();
}

Evaluator::Contender contender_for(const Entrant& entrant, const Study& study) {
    const Protocol& protocol = mentioned("protocol", entrant.protocol, catalog());
    Evaluator::Contender contender{&protocol,
                                   entrant.bound.name.empty()
                                       ? &default_bound_in(study, protocol)
                                       : &mentioned("bound", entrant.bound, protocol.bounds),
                                   {},
                                   {},
                                   entrant.honours_reads};
    if (study.measures_outcomes && contender.bound->standing == analysis::Standing::Refuted) {
        entrant.bound.where.fail(
            fmt::format("the bound {} is refuted, so it proves no outcome", contender.bound->name));
    }
    if (!entrant.grouping.name.empty()) {
        if (!protocol.name.starts_with("cglp")) {
            entrant.grouping.where.fail(fmt::format("{} has no concurrency groups", protocol.name));
        }
        contender.grouping = entrant.grouping.where.locate(
            [&] { return analysis::objective_names.parse(entrant.grouping.name); });
    }
    if (const auto overhead = study.overheads.find(protocol.name); overhead != study.overheads.end()) {
        contender.overhead = overhead->second;
    }
    return contender;
}

System with_reads_as_writes(System system) {
    for (Task& task : system.tasks) {
        task.body = task.body.with_claims([](Claim& claim) { claim.access = Access::Write; });
    }
    return system;
}

Prepared prepare_for(const Evaluator::Contender& contender, Preparer& preparer) {
    const Protocol& protocol = *contender.protocol;
    Preparation preparation = preparation_for(preparer.system(), protocol);
    preparation.overhead = contender.overhead;
    if (const std::optional<analysis::Objective> objective = contender.grouping) {
        preparation.complete_groups = [&protocol, objective](const Instance& instance,
                                                             const ConcurrencyGroups&) {
            analysis::Grouping formed =
                analysis::form_groups(instance, analysis::ConflictGraph{instance}, *objective);
            return protocol.complete_groups(instance, {std::move(formed.groups), std::move(formed.slots)});
        };
    }
    return contender.honours_reads
               ? preparer.prepare(protocol, preparation)
               : Preparer{with_reads_as_writes(preparer.system())}.prepare(protocol, preparation);
}

/// The set as the tuner places it for this contender. Its priorities stay.
System tuned_for(const Evaluator::Contender& contender, const System& system, std::int64_t budget,
                 const AnalysisOptions& analysis) {
    tuning::Options options{.protocols = {contender.protocol},
                            .aim = tuning::Aim::AnyThatPasses,
                            .budget = budget,
                            .bound = contender.bound,
                            .analysis = analysis,
                            .prepare = [&](const System& design, const Protocol&) {
                                Preparer preparer{design};
                                return prepare_for(contender, preparer);
                            }};
    for (const TaskId task : system.tasks.ids()) {
        options.constraints.kept_priorities.insert(task);
    }
    try {
        return tuning::tune(system, options).system;
    } catch (const InputError&) {
        return system; // the protocol fits no design, and the set does not count for it
    }
}

void count_outcome(CheckOutcome outcome, Tally& tally) {
    tally.schedulable += outcome == CheckOutcome::Schedulable ? 1 : 0;
    tally.unschedulable += outcome == CheckOutcome::Unschedulable ? 1 : 0;
}

void count_tightness(const BoundCheck& bound, Tally& tally) {
    for (const TaskId id : bound.tasks.ids()) {
        const TaskCheck& task = bound.tasks[id];
        const Time limit = bound.analysis.verdict.blocking.total(id);
        if (task.tightness == Tightness::Exceeded) {
            ++tally.tasks_by_percent[Tally::exceeded];
        } else if (limit != zero_time && limit < analysis::too_long &&
                   task.tightness != Tightness::NotApplicable) {
            ++tally.tasks_by_percent[task.tightness == Tightness::Tight
                                         ? 100
                                         : static_cast<std::int64_t>(WideInt{100} * task.observed().ns() /
                                                                     limit.ns())];
        }
    }
}

void keep_findings(const ProtocolCheck& checked, std::size_t entrant, std::int64_t set, Batch& batch) {
    const auto keep = [&](std::string kind, const Witness& witness) {
        batch.findings.push_back({entrant, set, std::move(kind), witness.yaml()});
    };
    const BoundCheck& bound = checked.bounds.front();
    const analysis::Verdict& verdict = bound.analysis.verdict;
    for (const TaskId id : bound.tasks.ids()) {
        const std::string& name = bound.analysis.instance->tasks[id].name;
        if (const TaskCheck& task = bound.tasks[id]; task.tightness == Tightness::Exceeded) {
            keep(fmt::format("{} is blocked for {} ns, above its bound of {} ns", name, task.observed().ns(),
                             verdict.blocking.total(id).ns()),
                 *task.witness);
        }
        if (bound.responses[id] == Tightness::Exceeded) {
            const Witness& longest = *checked.longest_responses[id];
            keep(fmt::format("{} takes {} ns, above its response bound of {} ns", name,
                             longest.outcome.value.ns(), verdict.response_bounds[id].ns()),
                 longest);
        }
    }
    if (bound.verdict_refuted) {
        keep("a deadline is missed in a set called schedulable", *checked.miss);
    }
    if (checked.broken) {
        keep("a monitor trips", *checked.broken);
    }
}

} // namespace

void Batch::absorb(const Batch& next) {
    end = next.end;
    given_up += next.given_up;
    for (std::size_t entrant = 0; entrant < tallies.size(); ++entrant) {
        tallies[entrant].sets += next.tallies[entrant].sets;
        tallies[entrant].schedulable += next.tallies[entrant].schedulable;
        tallies[entrant].unschedulable += next.tallies[entrant].unschedulable;
        tallies[entrant].worst_oblivious =
            std::max(tallies[entrant].worst_oblivious, next.tallies[entrant].worst_oblivious);
        tallies[entrant].worst_aware =
            std::max(tallies[entrant].worst_aware, next.tallies[entrant].worst_aware);
        for (const auto& [percent, tasks] : next.tallies[entrant].tasks_by_percent) {
            tallies[entrant].tasks_by_percent[percent] += tasks;
        }
    }
    findings.insert(findings.end(), next.findings.begin(), next.findings.end());
}

Evaluator::Evaluator(Study study) : study_(std::move(study)) {
    for (const auto& [name, overhead] : study_.overheads) {
        mentioned("protocol", {name, study_.overheads_line}, catalog());
    }
    for (const Entrant& entrant : study_.entrants) {
        contenders_.push_back(contender_for(entrant, study_));
    }
    if (!study_.test.name.empty()) {
        options_.test = mentioned("test", study_.test, analysis::schedulability_tests()).name;
    }
    if (!study_.responses.name.empty()) {
        options_.responses = study_.responses.where.locate(
            [&] { return analysis::responses_names.parse(study_.responses.name); });
    } else if (study_.keeps_released_defaults()) {
        options_.responses = analysis::Responses::Deadline;
    }
}

std::string Evaluator::identity() const {
    std::vector<std::string> lines;
    lines.reserve(study_.fixed.size() + study_.grid.size() + contenders_.size());
    for (const Axis& axis : study_.fixed) {
        lines.push_back(fmt::format("{}: {}", axis.parameter->name, axis.values.front()));
    }
    std::ranges::sort(lines);
    for (const Axis& axis : study_.grid) {
        lines.push_back(fmt::format("grid {}: {}", axis.parameter->name, fmt::join(axis.values, ", ")));
    }
    for (std::size_t index = 0; index < contenders_.size(); ++index) {
        const Contender& each = contenders_[index];
        lines.push_back(fmt::format("protocol {}: {} {}, grouping {}, overhead {} ns, reads {}",
                                    printable(study_.entrants[index].label), each.protocol->name,
                                    each.bound->name,
                                    each.grouping ? analysis::objective_names.of(*each.grouping) : "default",
                                    each.overhead.value_or(zero_time).ns(), each.honours_reads));
        if (const Entrant& entrant = study_.entrants[index]; entrant.rearranges()) {
            lines.back() +=
                fmt::format(", cluster size {}, dedicated {}", entrant.cluster_size, entrant.dedicated);
        }
        if (const std::int64_t budget = study_.entrants[index].tuning_budget; budget != 0) {
            lines.back() += fmt::format(", tuned by {}", budget);
        }
    }
    if (study_.measures_blocking) {
        lines.emplace_back(study_.measures_tightness ? "measure: tightness, blocking" : "measure: blocking");
    }
    if (study_.measures_outcomes) {
        lines.emplace_back(study_.measures_tightness ? "measure: outcomes, tightness" : "measure: outcomes");
    }
    return fmt::format("{}seed: {}\ntest: {}\nresponses: {}\nbudget: {}\n{}\n",
                       study_.keeps_released_defaults() ? "" : fmt::format("version: {}\n", study_.version),
                       study_.seed, options_.test.empty() ? "default" : options_.test,
                       options_.responses ? analysis::responses_names.of(*options_.responses) : "default",
                       study_.search_budget, fmt::join(lines, "\n"));
}

std::string Evaluator::unmet_precondition(const TaskSetGenerator& generator) const {
    std::string reason = generator.unmet_precondition();
    for (const analysis::SchedulabilityTest& test : analysis::schedulability_tests()) {
        if (test.name != options_.test) {
            continue;
        }
        for (std::size_t index = 0; index < contenders_.size(); ++index) {
            System system = generator.empty_system();
            const Entrant& entrant = study_.entrants[index];
            if (reason.empty() && (!entrant.rearranges() || entrant.rearrange(system.platform))) {
                const Contender& each = contenders_[index];
                const std::string_view need =
                    test.unmet_precondition(system, each.protocol->assurances(*each.bound));
                reason = need.empty() ? "" : fmt::format("the test {} needs {}", test.name, need);
            }
        }
    }
    return reason;
}

System Evaluator::task_set(const TaskSetGenerator& generator, PointId point, std::int64_t set) const {
    System system = generator.draw(study_.random_for(point, set));
    partition(system, Fit::Worst); // a set that does not fit then fails every test
    return system;
}

void Evaluator::evaluate(Batch& batch) const {
    if (!batch.skipped.empty()) {
        return;
    }
    const TaskSetGenerator generator = study_.generator_at(batch.point);
    batch.tallies.resize(contenders_.size());
    for (std::int64_t set = batch.first; set < batch.end; ++set) {
        Preparer shared{task_set(generator, batch.point, set)};
        for (std::size_t entrant = 0; entrant < contenders_.size(); ++entrant) {
            const Entrant& stated = study_.entrants[entrant];
            if (!stated.rearranges() && stated.tuning_budget == 0) {
                enter(shared, entrant, set, batch);
            } else if (System system = shared.system();
                       !stated.rearranges() || stated.rearrange(system.platform)) {
                partition(system, Fit::Worst);
                Preparer own{stated.tuning_budget != 0
                                 ? tuned_for(contenders_[entrant], system, stated.tuning_budget, options_)
                                 : std::move(system)};
                enter(own, entrant, set, batch);
            }
        }
    }
}

void Evaluator::enter(Preparer& preparer, std::size_t entrant, std::int64_t set, Batch& batch) const {
    const System& system = preparer.system();
    const Contender& contender = contenders_[entrant];
    const Protocol& protocol = *contender.protocol;
    if (!rtlock::unmet_precondition(protocol, system).empty()) {
        return;
    }

    const Prepared prepared = prepare_for(contender, preparer);
    Tally& tally = batch.tallies[entrant];
    ++tally.sets;
    bool is_open = false;
    try {
        const analysis::TestResult result = quick_result(prepared, *contender.bound, options_);
        const bool passed = result == analysis::TestResult::Passed;
        // Outcomes are about deadlines, which a test that allows misses does not settle by passing.
        is_open = study_.measures_outcomes &&
                  (!passed || test_for(system, protocol, *contender.bound, options_).allows_misses());
        tally.schedulable += passed && !is_open ? 1 : 0;
        batch.given_up += result == analysis::TestResult::GaveUp ? 1 : 0;
    } catch (const TimeOverflow&) {
        // A bound of over 31 years is no pass.
    }
    if (is_open || study_.measures_tightness) {
        const ProtocolCheck found = checked(prepared, entrant);
        if (is_open) {
            count_outcome(found.bounds.front().outcome, tally);
        }
        keep_findings(found, entrant, set, batch);
        if (study_.measures_tightness) {
            count_tightness(found.bounds.front(), tally);
        }
    }
    if (study_.measures_blocking) {
        find_worst_blocking(prepared, tally);
    }
}

void Evaluator::find_worst_blocking(const Prepared& prepared, Tally& tally) const {
    sim::require_searchable(*prepared.instance);
    const sim::SeedSchedules seed_schedules{*prepared.instance};
    for (const TaskId task : prepared.instance->tasks.ids()) {
        for (const Measure measure : {Measure::Oblivious, Measure::Aware}) {
            TaskSearch task_search{prepared, {task, measure}, {study_.search_budget}};
            task_search.as_released = study_.keeps_released_defaults();
            task_search.search(seed_schedules, study_.seed);
            Time& worst = measure == Measure::Aware ? tally.worst_aware : tally.worst_oblivious;
            worst = std::max(worst, task_search.found.worst_timely.value);
        }
    }
    // S-oblivious pi-blocking is s-aware pi-blocking too.
    tally.worst_aware = std::max(tally.worst_aware, tally.worst_oblivious);
}

ProtocolCheck Evaluator::checked(const Prepared& prepared, std::size_t entrant) const {
    const Choice choice{prepared, {contenders_[entrant].bound}};
    CheckOptions options{.analysis = options_, .budget = study_.search_budget, .seed = study_.seed};
    options.as_released = study_.keeps_released_defaults();
    return check({&choice, 1}, {}, options).front();
}

} // namespace rtlock::campaign
