#include "analysis/constraints/parallel_prefixes.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// For each resource, the only task that can withhold it: that uses it, or one above it in the nesting order.
/// None if there are several.
PerResource<TaskId> sole_withholders(const AnalysisContext& context) {
    const auto below = resources_depended_on(context.system);
    PerResource<TaskId> sole(below.size());
    PerResource<bool> has_several(below.size());
    const auto note = [&](ResourceId resource, TaskId task) {
        has_several[resource] = has_several[resource] || (sole[resource] && sole[resource] != task);
        sole[resource] = has_several[resource] ? TaskId{} : task;
    };
    for (const TaskId task : context.tasks()) {
        for (const Section& section : context.sections[task]) {
            for (const Claim& claim : section.claims) {
                note(claim.resource, task);
                std::ranges::for_each(below[claim.resource], [&](ResourceId inner) { note(inner, task); });
            }
        }
    }
    return sole;
}

Time unhindered_prefix(const AnalysisContext& context, RequestName name, const PerResource<TaskId>& sole) {
    const Section& section = context.section(name);
    const std::vector<Step>& steps = context.system.tasks[name.task].body.steps();
    const auto is_its_own = [&](const Claim& claim) { return sole[claim.resource] == name.task; };
    std::uint32_t last = section.first_step;
    while (last < section.last_step && steps[last + 1].locked().empty()) {
        ++last;
    }
    return last < section.last_step && std::ranges::all_of(steps[section.first_step].locked(), is_its_own)
               ? context.instance.duration_of(name.task, section.first_step, last)
               : zero_time;
}

auto split_uses(const AnalysisContext& context, const LockMap& map,
                const std::function<bool(TaskId)>& runs_at_once) {
    std::pair split{Contention::uses_of(context, map), std::vector<Contention::Use>{}};
    const auto nests = [&](const Contention::Use& use) {
        return context.section(use.section).claims.size() > 1;
    };
    if (!runs_at_once || std::ranges::none_of(split.first, nests)) {
        return split;
    }
    const PerResource<TaskId> sole = sole_withholders(context);
    for (Contention::Use& use : split.first) {
        const Time prefix =
            runs_at_once(use.section.task) ? unhindered_prefix(context, use.section, sole) : zero_time;
        if (prefix != zero_time) {
            split.second.emplace_back(use).length = prefix;
            use.length -= prefix;
        }
    }
    return split;
}

} // namespace

SplitSections::SplitSections(const AnalysisContext& context, const LockMap& map,
                             const std::function<bool(TaskId)>& runs_at_once)
    : SplitSections(context, map.locks, split_uses(context, map, runs_at_once)) {}

SplitSections::SplitSections(const AnalysisContext& context, std::size_t locks,
                             const std::pair<Uses, Uses>& split)
    : rests(context, locks, split.first), prefixes(context, locks, split.second, rests.size()) {}

void SplitSections::state_prefixes(BlockingProgram& program, LockId lock, Count requests, const Role& role,
                                   TaskId except) const {
    if (prefixes.on(lock).empty()) {
        return;
    }
    const SumId sum = program.limit_sum({Lemma::ParallelPrefixes, requests});
    for (const Piece& piece : prefixes.on(lock)) {
        if (piece.task() != except) {
            program.allow(piece, role, sum);
        }
    }
}

} // namespace rtlock::analysis
