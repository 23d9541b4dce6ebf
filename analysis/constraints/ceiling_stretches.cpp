#include "analysis/constraints/ceiling_stretches.hpp"

#include "analysis/bounds/classics/section_intervals.hpp"

#include <algorithm>

namespace rtlock::analysis {

LockMap groups_without(const AnalysisContext& context, const PerResource<ClusterId>& local_to) {
    LockMap map = context.groups;
    for (const ResourceId resource : local_to.ids()) {
        map.lock_of[resource] = local_to[resource] ? LockId{} : map.lock_of[resource];
    }
    return map;
}

CeilingStretches::CeilingStretches(const AnalysisContext& context, const PerResource<ClusterId>& local_to,
                                   std::size_t first_id)
    : context_(context), stretches_(context.system.platform.clusters()) {
    if (std::ranges::count(local_to, ClusterId{}) == std::ssize(local_to)) {
        return;
    }
    for (const TaskId task : context.tasks()) {
        for (std::uint32_t index = 0; index < context.sections[task].size(); ++index) {
            std::vector<TaskId> ceilings;
            for (const Claim& claim : context.sections[task][index].claims) {
                if (local_to[claim.resource]) { // then so are all of the section's resources
                    ceilings.push_back(context.instance.ceilings()[claim.resource]);
                }
            }
            add_stretches({task, index}, std::move(ceilings), first_id);
        }
    }
}

void CeilingStretches::add_stretches(RequestName section, std::vector<TaskId> ceilings,
                                     std::size_t& next_id) {
    std::ranges::sort(ceilings, {}, [&](TaskId task) { return context_.priorities.key(task); });
    ceilings.erase(std::ranges::unique(ceilings).begin(), ceilings.end());
    const ClusterId cluster = context_.cluster(section.task);
    const auto add = [&](Time length, TaskId ceiling, TaskId next) {
        stretches_[cluster].push_back({{{section, {}, length}, PieceId{next_id++}, cluster}, ceiling, next});
    };
    for (std::size_t index = 0; index + 1 < ceilings.size(); ++index) {
        const auto matters = [&](ResourceId resource) {
            return context_.is_at_least(context_.instance.ceilings()[resource], ceilings[index]);
        };
        for (const SectionInterval& interval : section_intervals_of(context_, section.task, matters)) {
            if (interval.term.section == section) {
                add(interval.term.length, ceilings[index], ceilings[index + 1]);
            }
        }
    }
    if (!ceilings.empty()) {
        add(context_.section(section).length, ceilings.back(), {});
    }
}

void CeilingStretches::state_one_at_start(BlockingProgram& program, BlockId block) const {
    if (stretches_[program.home].empty()) {
        return;
    }
    WindowCounts& counts = program.counts;
    const Role role{Cause::Ceiling, block, program.add_case({1}, block)};
    const SumId one = program.limit_sum({Lemma::CeilingStretch, {1}});
    for (const Stretch& stretch : stretches_[program.home]) {
        const Count can_block = counts.product(counts.may_block_start(stretch.piece.task()),
                                               counts.reaches_window(stretch.ceiling));
        program.allow(stretch.piece, role, one, {Lemma::CeilingStretch, can_block});
    }
}

void CeilingStretches::state_any(BlockingProgram& program, SumId sum, BlockId block) const {
    WindowCounts& counts = program.counts;
    for (const Stretch& stretch : stretches_[program.home]) {
        const Count jobs =
            counts.product(counts.lower_jobs(stretch.piece.task()), counts.reaches_window(stretch.ceiling));
        program.allow(stretch.piece, {Cause::Ceiling, block}, sum, {Lemma::LowerJobs, jobs});
    }
}

void CeilingStretches::state_further(BlockingProgram& program, TaskId task, SumId sum, BlockId block) const {
    for (Stretch stretch : stretches_[program.home]) {
        if (stretch.piece.task() == task) {
            stretch.piece.id = {};
            program.allow(stretch.piece, {Cause::Ceiling, block}, sum, program.of_lower_jobs(stretch.piece));
        }
    }
}

void CeilingStretches::state_one_each(BlockingProgram& program, TaskId waiter, Count occasions,
                                      BlockId block) const {
    const SumId sum = program.limit_sum({Lemma::CeilingStretch, occasions});
    for (const auto& [piece, ceiling, next_lower] : stretches_[program.home]) {
        if (context_.priorities.may_outrank(waiter, piece.task()) && context_.is_at_least(ceiling, waiter) &&
            !context_.is_at_least(next_lower, waiter)) {
            program.allow(piece, {Cause::Ceiling, block}, sum, program.overlap(waiter, piece));
        }
    }
}

} // namespace rtlock::analysis
