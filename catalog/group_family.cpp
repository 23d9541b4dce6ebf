#include "sim/configurations/group_family.hpp"
#include "analysis/bounds/cglp.hpp"
#include "analysis/bounds/coarse.hpp"
#include "analysis/bounds/group_locks.hpp"
#include "analysis/bounds/rw_rnlp.hpp"
#include "analysis/grouping/grouping.hpp"
#include "catalog/families.hpp"

#include <fmt/format.h>

namespace rtlock::families {
namespace {

std::string unfit_groups(const System& system) {
    std::size_t requests = 0;
    for (const Task& task : system.tasks) {
        requests += sections_of(task).size();
    }
    if (requests > analysis::ConflictGraph::most_requests) {
        return fmt::format("it groups up to {} requests, and the system has {}",
                           analysis::ConflictGraph::most_requests, requests);
    }
    return system.options.cglp_groups.empty() ? "" : analysis::fault_in_groups(system);
}

ConcurrencyGroups with_groups(const Instance& instance, ConcurrencyGroups stated) {
    if (stated.groups.empty()) {
        stated.groups =
            analysis::form_groups(instance, analysis::ConflictGraph{instance}, analysis::Objective::Duration)
                .groups;
    }
    return stated;
}

ConcurrencyGroups with_groups_and_slots(const Instance& instance, ConcurrencyGroups stated) {
    stated = with_groups(instance, std::move(stated));
    if (stated.slots.empty()) {
        stated.slots = analysis::slots_for_least_blocking(instance, stated.groups);
    }
    return stated;
}

/// Short requests that may pass long ones break the FIFO order.
analysis::OwnedConstraints dgl_constraints(const analysis::AnalysisContext& context) {
    return analysis::queue_constraints(
        context, {context.system.options.dgl_short ? QueueOrder::Unknown : QueueOrder::Fifo});
}

} // namespace

void add_group_family(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "cglp",
        .summary = "concurrency groups that take turns in phases",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "all at once",
        .unmet_precondition = unfit_groups,
        .complete_groups = with_groups,
        .locks = built_by<sim::configurations::Cglp>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::cglp_per_task), coarse_bound(analysis::cglp_coarse),
                   delay_bound("theorem2", analysis::cglp_theorem2),
                   delay_bound("theorem3", analysis::cglp_theorem3),
                   delay_bound("refined", analysis::cglp_refined)},
        .constraints = analysis::queue_constraints_for({QueueOrder::GroupPhases, one_lock_for_all}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "cglp-slots",
        .summary = "the CGLP with groups that share slots",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "all at once",
        .unmet_precondition = unfit_groups,
        .complete_groups = with_groups_and_slots,
        .locks = built_by<sim::configurations::CglpSlots>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::cglp_slots_per_task),
                   coarse_bound(analysis::cglp_slots_coarse),
                   delay_bound("theorem4", analysis::cglp_theorem4)},
        .constraints = analysis::queue_constraints_for({QueueOrder::Unknown, one_lock_for_all}),
        .blocks_once_a_window = true,
    });
    catalog.push_back({
        .name = "rnlp-dgl",
        .summary = "the RNLP with dynamic group locks",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "all at once",
        .locks = built_by<sim::configurations::RnlpDgl>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::dgl_per_task), coarse_bound(analysis::dgl_coarse),
                   delay_bound("table5", analysis::dgl_table5)},
        .constraints = dgl_constraints,
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "rw-rnlp",
        .summary = "the RNLP with readers and writers",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "all at once",
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::RwRnlp>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::rw_rnlp_per_task),
                   coarse_bound(analysis::rw_rnlp_coarse)},
        .constraints = analysis::queue_constraints_for({QueueOrder::Unknown}),
        .blocks_once_a_window = true,
    });
    catalog.push_back({
        .name = "c-rnlp-uniform",
        .summary = "the contention-sensitive RNLP, in rows of requests",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "all at once",
        .unmet_precondition = too_many_resources,
        .locks = built_by<sim::configurations::CRnlpUniform>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::uniform_c_rnlp_per_task),
                   coarse_bound(analysis::coarse_fifo_spin),
                   delay_bound("table5", analysis::uniform_c_rnlp_table5)},
        .constraints = analysis::queue_constraints_for({QueueOrder::GroupPhases, one_lock_for_all}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "c-rnlp-general",
        .summary = "the contention-sensitive RNLP, cutting ahead by lengths",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "all at once",
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::CRnlpGeneral>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::general_c_rnlp_per_task),
                   coarse_bound(analysis::general_c_rnlp_coarse),
                   delay_bound("table5", analysis::general_c_rnlp_table5)},
        .constraints = analysis::queue_constraints_for({QueueOrder::Unknown}),
        .blocks_once_a_window = true,
    });
}

} // namespace rtlock::families
