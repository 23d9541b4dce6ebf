#include "sim/configurations/rnlp_family.hpp"
#include "analysis/bounds/clustered_omlp.hpp"
#include "analysis/bounds/coarse.hpp"
#include "analysis/bounds/rnlp/rnlp.hpp"
#include "catalog/families.hpp"

namespace rtlock::families {
namespace {

analysis::OwnedConstraints gipp_constraints(const analysis::AnalysisContext& context) {
    return analysis::request_donation_constraints(context, context.groups, true);
}

/// One RNLP for all resources. Only with a token for each processor does no request wait for a later one.
template <bool HasTokenEach>
analysis::OwnedConstraints one_rnlp_constraints(const analysis::AnalysisContext& context) {
    const LockMap locks = one_lock_for_all(context.system);
    return HasTokenEach
               ? analysis::request_donation_constraints(context, locks, true)
               : analysis::inheritance_constraints(context, analysis::InheritanceOrder::Unknown, locks);
}

} // namespace

void add_rnlp_family(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "rnlp-spin",
        .summary = "the RNLP with non-preemptive spinning",
        .waiting = "spin",
        .progress = "non-preemptive",
        .nesting = "fine-grained",
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::RnlpSpin>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::rnlp_spin_per_task),
                   coarse_bound(analysis::coarse_fifo_spin)},
        .constraints = analysis::queue_constraints_for({QueueOrder::Timestamps}),
        .blocks_once_a_window = true,
        .waits = LockWaits::InPlace,
        .opposite_orders = OppositeOrders::Reserved,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "rnlp-boost",
        .summary = "the RNLP with a token per task and priority boosting",
        .waiting = "suspend",
        .progress = "boosting",
        .nesting = "fine-grained",
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::RnlpBoost>,
        .guarantees = {.progress = Related::All},
        .bounds = {counting_bound("per-task", analysis::rnlp_boost_per_task),
                   counting_bound("s-aware", analysis::rnlp_boost_per_task, Measure::Aware),
                   counting_bound("coarse", analysis::rnlp_boost_coarse, Measure::Aware)},
        .opposite_orders = OppositeOrders::Reserved,
    });
    catalog.push_back({
        .name = "rnlp-inherit",
        .summary = "the RNLP with k tokens and priority inheritance",
        .waiting = "suspend",
        .progress = "RRPD, inheritance",
        .nesting = "fine-grained",
        .clusters = SupportedClusters::Global,
        .keeps_speed_order = true,
        .unmet_precondition = too_many_resources,
        .locks = built_by<sim::configurations::RnlpInherit>,
        .guarantees = {.progress = Related::All, .independent = true},
        .bounds = {counting_bound("per-task", analysis::rnlp_inherit_per_task),
                   coarse_bound(analysis::rnlp_inherit_coarse)},
        .constraints = one_rnlp_constraints<false>,
        .opposite_orders = OppositeOrders::Reserved,
    });
    catalog.push_back({
        .name = "rnlp-donate",
        .summary = "the RNLP with priority donation at release",
        .waiting = "suspend",
        .progress = "donation",
        .nesting = "fine-grained",
        .keeps_speed_order = true,
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::RnlpDonate>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::rnlp_donate_per_task),
                   coarse_bound(analysis::clustered_omlp_coarse)},
        .constraints = analysis::queue_constraints_for(
            {.order = QueueOrder::Timestamps, .waiting = Cause::Direct, .at_release = Cause::Donation}),
        .blocks_once_a_window = true,
        .opposite_orders = OppositeOrders::Reserved,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "ca-rnlp",
        .summary = "one RNLP over the CKIP for all resources",
        .waiting = "suspend",
        .progress = "RRPD, allocation inheritance",
        .nesting = "fine-grained",
        .site = ExecutionSite::AnyCluster,
        .keeps_speed_order = true,
        .unmet_precondition = too_many_resources,
        .locks = built_by<sim::configurations::CaRnlp>,
        .guarantees = {.progress = Related::All, .independent = true, .at_most_c_requests = Related::All},
        .bounds = {analysis::thesis_lp<one_lock_for_all, analysis::Conflicts::AlongChains>(),
                   coarse_bound(analysis::coarse_two_queues),
                   analysis::thesis_lp<one_lock_for_all, analysis::Conflicts::AsPublished>()},
        .constraints = one_rnlp_constraints<true>,
        .opposite_orders = OppositeOrders::Reserved,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "gipp",
        .summary = "the group independence-preserving protocol: an RNLP over the CKIP per resource group",
        .waiting = "suspend",
        .progress = "RRPD, allocation inheritance",
        .nesting = "fine-grained",
        .site = ExecutionSite::AnyCluster,
        .keeps_speed_order = true,
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::Gipp>,
        .guarantees = {.progress = Related::Group, .independent = true, .at_most_c_requests = Related::Group},
        .bounds = {analysis::thesis_lp<resource_groups, analysis::Conflicts::AlongChains>(),
                   coarse_bound(analysis::coarse_two_queues),
                   analysis::thesis_lp<resource_groups, analysis::Conflicts::AsPublished>()},
        .constraints = gipp_constraints,
        .opposite_orders = OppositeOrders::Reserved,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    });
}

} // namespace rtlock::families
