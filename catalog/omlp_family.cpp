#include "sim/configurations/omlp_family.hpp"
#include "analysis/bounds/clustered_omlp.hpp"
#include "analysis/bounds/coarse.hpp"
#include "analysis/bounds/omip.hpp"
#include "catalog/families.hpp"

namespace rtlock::families {

void add_omlp_family(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "omlp-global",
        .summary = "the global OMLP: a priority queue that feeds a FIFO queue of m",
        .waiting = "suspend",
        .progress = "inheritance",
        .nesting = "group lock",
        .clusters = SupportedClusters::Global,
        .keeps_speed_order = true,
        .locks = built_by<sim::configurations::OmlpGlobal>,
        .guarantees = {.progress = Related::Group, .independent = true},
        .bounds = {counting_bound("per-task", analysis::global_omlp_per_task),
                   coarse_bound(analysis::coarse_two_queues)},
        .constraints = analysis::omip_constraints,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    });
    catalog.push_back({
        .name = "omlp-partitioned",
        .summary = "the partitioned OMLP: a contention token per processor, then a FIFO queue",
        .waiting = "suspend",
        .progress = "boosting",
        .nesting = "group lock",
        .clusters = SupportedClusters::Partitioned,
        .locks = built_by<sim::configurations::OmlpPartitioned>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::partitioned_omlp_per_task),
                   coarse_bound(analysis::partitioned_omlp_coarse)},
        .constraints = analysis::queue_constraints_for(
            {.waiting = Cause::Direct, .at_release = Cause::Boosting, .is_complete = true}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "omlp-clustered",
        .summary = "the clustered OMLP: a FIFO queue with priority donation",
        .waiting = "suspend",
        .progress = "donation",
        .nesting = "group lock",
        .keeps_speed_order = true,
        .locks = built_by<sim::configurations::OmlpClustered>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::clustered_omlp_per_task),
                   coarse_bound(analysis::clustered_omlp_coarse)},
        .constraints = analysis::queue_constraints_for(
            {.waiting = Cause::Direct, .at_release = Cause::Donation, .is_complete = true}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "omlp-clustered-rw",
        .summary = "the clustered OMLP with phase-fair readers and writers",
        .waiting = "suspend",
        .progress = "donation",
        .nesting = "group lock",
        .keeps_speed_order = true,
        .locks = built_by<sim::configurations::OmlpClusteredRw>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::clustered_rw_omlp_per_task),
                   coarse_bound(analysis::clustered_rw_omlp_coarse)},
        .constraints = analysis::queue_constraints_for(
            {.order = QueueOrder::PhaseFair, .waiting = Cause::Direct, .at_release = Cause::Donation}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "omlp-clustered-kx",
        .summary = "the clustered OMLP for k-exclusion",
        .waiting = "suspend",
        .progress = "donation",
        .nesting = "group lock",
        .keeps_speed_order = true,
        .unmet_precondition = several_replicas_at_once,
        .locks = built_by<sim::configurations::OmlpClusteredKx>,
        .guarantees = {.progress = Related::All, .at_most_c_requests = Related::All},
        .bounds = {counting_bound("per-task", analysis::clustered_kx_omlp_per_task),
                   coarse_bound(analysis::clustered_kx_omlp_coarse)},
        .constraints = analysis::queue_constraints_for(
            {.order = QueueOrder::FifoWithReplicas, .waiting = Cause::Direct, .at_release = Cause::Donation}),
        .blocks_once_a_window = true,
        .analysed = arrival_features,
    });
}

} // namespace rtlock::families
