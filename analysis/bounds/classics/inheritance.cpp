#include "analysis/bounds/classics/classics.hpp"
#include "analysis/bounds/classics/section_intervals.hpp"
#include "analysis/contention.hpp"
#include "workloads/resources/ceilings.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// A holder can inherit the priority of any user of its resource, or of one that the resource is nested in.
PerResource<TaskId> inheritable_ceilings(const AnalysisContext& context) {
    const PerResource<TaskId>& own = context.instance.ceilings();
    const auto below = resources_depended_on(context.system);
    PerResource<TaskId> ceilings = own;
    for (const ResourceId outer : below.ids()) {
        for (const ResourceId inner : below[outer]) {
            ceilings[inner] = context.is_at_least(own[outer], ceilings[inner]) ? own[outer] : ceilings[inner];
        }
    }
    return ceilings;
}

/// Sha, Rajkumar and Lehoczky: once for each lower-priority task, and once for each resource.
void charge_uniprocessor_inheritance(const AnalysisContext& context, BlockingTerms& blocking) {
    const PerResource<TaskId> ceilings = inheritable_ceilings(context);
    for (const TaskId under_analysis : context.tasks()) {
        const auto matters = [&](ResourceId resource) {
            return context.is_at_least(ceilings[resource], under_analysis);
        };
        std::vector<Term> by_task;
        std::vector<Term> by_resource(ceilings.size());
        for (const TaskId other : context.tasks()) {
            if (!context.may_block_release(under_analysis, other)) {
                continue;
            }
            Term& longest = by_task.emplace_back();
            for (const SectionInterval& interval : section_intervals_of(context, other, matters)) {
                longest = longer_of(longest, interval.term);
                for (const ResourceId resource : interval.resources) {
                    by_resource[resource.index()] = longer_of(by_resource[resource.index()], interval.term);
                }
            }
        }
        blocking.charge(under_analysis, Cause::Boosting,
                        total_of(by_resource) < total_of(by_task) ? by_resource : by_task);
    }
}

/// Easwaran and Andersson's terms for global scheduling.
class GlobalInheritance {
public:
    GlobalInheritance(const AnalysisContext& context, BlockingTerms& blocking, bool fine_grained)
        : context_(context), blocking_(blocking), contention_(context, context.groups),
          ceilings_(
              highest_users(context.system, context.priorities, context.groups, [](TaskId) { return true; })),
          nests_(context.groups.locks) {
        for (const TaskId task : context.tasks()) {
            for (const Section& section : context.sections[task]) {
                if (fine_grained && section.claims.size() > 1) {
                    nests_[context.groups.lock_of[section.first_resource()]] = true;
                }
            }
        }
    }

    /// The paper's DB and Ihp(dsr). In a group with nesting, waits form chains, which can include any section
    /// of the group.
    void charge_direct(TaskId under_analysis) {
        PerLock<bool> wanted(nests_.size());
        for (const Contention::Demand& demand : contention_.demands(under_analysis)) {
            wanted[demand.lock] = true;
            const auto uses = contention_.uses(demand.lock);
            const auto lower = std::ranges::find_if(
                uses, [&](const auto& use) { return is_lower(use.section.task, under_analysis); });
            if (lower != uses.end() && !nests_[demand.lock]) {
                blocking_.charge(under_analysis, Cause::Direct,
                                 {lower->section, demand.count, lower->length});
            }
        }
        for (const TaskId other : context_.tasks()) {
            if (other != under_analysis) {
                blocking_.charge(
                    under_analysis, Cause::Direct, workload(under_analysis, other, [&](LockId lock) {
                        return wanted[lock] && (nests_[lock] || !is_lower(other, under_analysis));
                    }));
            }
        }
    }

    /// The paper's Ilp: lower-priority sections that may inherit a higher priority, divided by the number of
    /// processors.
    void charge_inheriting(TaskId under_analysis) {
        if (!is_outnumbered(under_analysis)) {
            return;
        }
        Time sum;
        for (const TaskId other : context_.tasks()) {
            if (is_lower(other, under_analysis)) {
                sum = checked_sum(sum, workload(under_analysis, other, [&](LockId lock) {
                                           return is_above(lock, under_analysis);
                                       }).total());
            }
        }
        blocking_.charge(under_analysis, Cause::Boosting,
                         {{}, 1, Time{divide_up(sum.ns(), context_.processors())}});
    }

    /// The P-PCP: each time that its resource is or becomes free, a request may wait for m lower-priority
    /// sections whose ceilings are above its priority (popups).
    void charge_popups(TaskId under_analysis) {
        if (!is_outnumbered(under_analysis)) {
            return;
        }
        for (const Contention::Demand& demand : contention_.demands(under_analysis)) {
            const auto higher = contention_.longest_by_task(under_analysis, demand.lock, [&](TaskId other) {
                return is_lower(other, under_analysis) ? 0 : unlimited;
            });
            const std::int64_t occasions = count_sum(demand.count, count_of(higher));
            for (const Term& term : longest_popups(under_analysis, demand.lock)) {
                blocking_.charge(under_analysis, Cause::Ceiling, times(occasions, term));
            }
        }
    }

private:
    [[nodiscard]] bool is_lower(TaskId other, TaskId under_analysis) const {
        return other != under_analysis && !context_.priorities.may_outrank(other, under_analysis);
    }
    [[nodiscard]] bool is_above(LockId lock, TaskId under_analysis) const {
        return ceilings_[lock] != under_analysis && context_.is_at_least(ceilings_[lock], under_analysis);
    }
    [[nodiscard]] bool is_outnumbered(TaskId under_analysis) const {
        return context_.priorities.is_fixed() &&
               context_.priorities.rank(under_analysis) >= context_.system.platform.processors;
    }

    /// W(t, x): the most time that `other` spends in sections on the locks that `counts` accepts, while one
    /// job of the task under analysis is pending.
    template <class Counts>
    [[nodiscard]] Term workload(TaskId under_analysis, TaskId other, Counts counts) const {
        Term term{{}, 1, zero_time};
        for (std::uint32_t index = 0; index < context_.sections[other].size(); ++index) {
            const Section& section = context_.sections[other][index];
            if (counts(context_.groups.lock_of[section.first_resource()])) {
                term.section = term.section.task ? term.section : RequestName{other, index};
                term.length += section.length;
            }
        }

        if (term.length != zero_time && context_.overlapping_jobs(under_analysis, other) == unlimited) {
            return times(unlimited, term);
        }
        const Time window =
            context_.responses[under_analysis] + std::max(zero_time, context_.responses[other] - term.length);
        term.length = context_.system.tasks[other].arrivals().workload(window, term.length);
        return term;
    }

    [[nodiscard]] std::vector<Term> longest_popups(TaskId under_analysis, LockId wanted) const {
        std::vector<Term> terms;
        for (const TaskId other : context_.tasks()) {
            Term& longest = terms.emplace_back();
            for (const Contention::Demand& demand : contention_.demands(other)) {
                if (is_lower(other, under_analysis) && demand.lock != wanted &&
                    is_above(demand.lock, under_analysis)) {
                    longest = longer_of(longest, {demand.longest.section, 1, demand.longest.length});
                }
            }
        }
        std::ranges::stable_sort(terms, std::greater{}, &Term::length);
        terms.resize(std::min<std::size_t>(terms.size(), context_.system.platform.processors));
        return terms;
    }

    const AnalysisContext& context_;
    BlockingTerms& blocking_;
    Contention contention_;
    PerLock<TaskId> ceilings_;
    PerLock<bool> nests_;
};

} // namespace

void pip_classic(const AnalysisContext& context, BlockingTerms& blocking) {
    if (context.processors() == 1) {
        charge_uniprocessor_inheritance(context, blocking);
        return;
    }
    GlobalInheritance analysis{context, blocking, true};
    for (const TaskId task : context.tasks()) {
        analysis.charge_direct(task);
        analysis.charge_inheriting(task);
    }
}

void ppcp_per_task(const AnalysisContext& context, BlockingTerms& blocking) {
    GlobalInheritance analysis{context, blocking, false};
    for (const TaskId task : context.tasks()) {
        analysis.charge_direct(task);
        analysis.charge_inheriting(task);
        analysis.charge_popups(task);
    }
}

} // namespace rtlock::analysis
