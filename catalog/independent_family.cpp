#include "sim/configurations/independent_family.hpp"
#include "analysis/bounds/ckip.hpp"
#include "analysis/bounds/coarse.hpp"
#include "analysis/bounds/nested_fifo.hpp"
#include "analysis/bounds/omip.hpp"
#include "catalog/families.hpp"

namespace rtlock::families {
namespace {

analysis::OwnedConstraints ckip_constraints(const analysis::AnalysisContext& context) {
    return analysis::request_donation_constraints(context, context.groups, false);
}

/// Without nesting, each resource has a plain FIFO queue. The constraints know such a queue within one
/// cluster only.
analysis::OwnedConstraints nested_fifo_constraints(const analysis::AnalysisContext& context) {
    const bool is_plain =
        context.groups.locks == context.system.resources.size() && context.clusters_in_use == 1;
    return analysis::inheritance_constraints(
        context, is_plain ? analysis::InheritanceOrder::Fifo : analysis::InheritanceOrder::Unknown,
        context.groups);
}

} // namespace

void add_independent_family(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "omip",
        .summary = "the O(m) independence-preserving protocol",
        .waiting = "suspend",
        .progress = "allocation inheritance",
        .nesting = "group lock",
        .site = ExecutionSite::AnyCluster,
        .keeps_speed_order = true,
        .locks = built_by<sim::configurations::Omip>,
        .guarantees = {.progress = Related::Group, .independent = true},
        .bounds = {counting_bound("lp", analysis::omip_lp), coarse_bound(analysis::coarse_two_queues),
                   refuted_bound("lp-schedcat", analysis::omip_lp_schedcat)},
        .constraints = analysis::omip_constraints,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    });
    catalog.push_back({
        .name = "r2dglp",
        .summary = "k-exclusion for global scheduling, with donation at request",
        .waiting = "suspend",
        .progress = "RRPD, inheritance",
        .nesting = "group lock",
        .clusters = SupportedClusters::Global,
        .keeps_speed_order = true,
        .unmet_precondition = several_replicas_at_once,
        .locks = built_by<sim::configurations::Ckip>,
        .guarantees = {.progress = Related::Group, .independent = true, .at_most_c_requests = Related::Group},
        .bounds = {counting_bound("per-task", analysis::ckip_per_task), coarse_bound(analysis::ckip_coarse)},
        .constraints = ckip_constraints,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "ckip",
        .summary = "the R2DGLP for clusters",
        .waiting = "suspend",
        .progress = "RRPD, allocation inheritance",
        .nesting = "group lock",
        .site = ExecutionSite::AnyCluster,
        .keeps_speed_order = true,
        .unmet_precondition = several_replicas_at_once,
        .locks = built_by<sim::configurations::Ckip>,
        .guarantees = {.progress = Related::Group, .independent = true, .at_most_c_requests = Related::Group},
        .bounds = {counting_bound("per-task", analysis::ckip_per_task), coarse_bound(analysis::ckip_coarse)},
        .constraints = ckip_constraints,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "nested-fifo",
        .summary = "a plain FIFO semaphore per resource",
        .waiting = "suspend",
        .progress = "allocation inheritance",
        .nesting = "fine-grained",
        .site = ExecutionSite::AnyCluster,
        .keeps_speed_order = true,
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::NestedFifo>,
        .guarantees = {.progress = Related::Inner, .independent = true},
        .bounds = {counting_bound("per-task", analysis::nested_fifo_per_task),
                   coarse_bound(analysis::nested_fifo_coarse)},
        .constraints = nested_fifo_constraints,
        .opposite_orders = OppositeOrders::MayDeadlock,
    });
}

} // namespace rtlock::families
