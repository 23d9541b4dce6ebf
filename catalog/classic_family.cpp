#include "sim/configurations/classic_family.hpp"
#include "analysis/bounds/classics/classics.hpp"
#include "catalog/families.hpp"

#include <fmt/format.h>

namespace rtlock::families {
namespace {

template <auto... Preconditions> std::string first_of(const System& system) {
    std::string reason;
    ((reason = reason.empty() ? Preconditions(system) : reason), ...);
    return reason;
}

std::string dynamic_priorities(const System& system) {
    return PriorityRule{system}.is_fixed() ? "" : "it needs fixed priorities: the scheduler fp, rm or dm";
}

std::string global_resource(const System& system) {
    const PerResource<ClusterId> processors = local_to(system);
    for (const ResourceId resource : processors.ids()) {
        if (!processors[resource]) {
            return fmt::format("it is for one processor, and several share {} or a resource nested with it",
                               in_quotes(system.resources[resource].name));
        }
    }
    return "";
}

std::string too_many_local_resources(const System& system) {
    return too_many_under_one_lock(lock_per_cluster(system, local_to(system)));
}

std::string too_many_hosted(const System& system) {
    return too_many_under_one_lock(lock_per_cluster(system, hosts_of(system, ExecutionSite::HostIfGlobal)));
}

std::string misplaced_host(const System& system) {
    const Platform& platform = system.platform;
    const PerResource<ClusterId> hosts = hosts_of(system, ExecutionSite::Host);
    for (const ResourceId id : hosts.ids()) {
        const Resource& resource = system.resources[id];
        if (resource.host && platform.dedicated != 0 && resource.host.index() < platform.processors) {
            return fmt::format("the host of {} is not one of the dedicated processors, which start at {}",
                               in_quotes(resource.name), platform.processors);
        }
        if (resource.host && platform.cluster_of(resource.host) != hosts[id]) {
            return fmt::format("{} is nested with a resource that has another host",
                               in_quotes(resource.name));
        }
    }
    return "";
}

analysis::OwnedConstraints pip_constraints(const analysis::AnalysisContext& context) {
    return context.processors() == 1 ? analysis::uniprocessor_pip_constraints(context)
                                     : analysis::inheritance_constraints(
                                           context, analysis::InheritanceOrder::Priority, context.groups);
}

analysis::OwnedConstraints ppcp_constraints(const analysis::AnalysisContext& context) {
    return analysis::inheritance_constraints(context, analysis::InheritanceOrder::ParallelCeilings,
                                             context.groups);
}

void add_uniprocessor_and_global(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "pip",
        .summary = "priority-ordered semaphores with priority inheritance",
        .waiting = "suspend",
        .progress = "inheritance",
        .nesting = "fine-grained",
        .clusters = SupportedClusters::Global,
        .keeps_speed_order = true,
        .never_gives_way = true,
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::Pip>,
        .guarantees = {.progress = Related::Group, .independent = true},
        .bounds = {whole_delay_bound("classic", analysis::pip_classic, Measure::Oblivious)},
        .constraints = pip_constraints,
        .blocks_once_a_window = true,
        .opposite_orders = OppositeOrders::MayDeadlock,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    });
    catalog.push_back({
        .name = "pcp",
        .summary = "the priority ceiling protocol, on each processor",
        .waiting = "suspend",
        .progress = "inheritance",
        .nesting = "fine-grained",
        .clusters = SupportedClusters::Partitioned,
        .never_gives_way = true,
        .unmet_precondition = first_of<dynamic_priorities, global_resource, too_many_local_resources>,
        .locks = built_by<sim::configurations::Pcp>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("classic", analysis::ceiling_classic, Measure::Aware)},
        .constraints = analysis::pcp_constraints,
        .blocks_once_a_window = true,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    });
    catalog.push_back({
        .name = "srp",
        .summary = "the stack resource policy, on each processor",
        .waiting = "before start",
        .progress = "ceilings",
        .nesting = "fine-grained",
        .clusters = SupportedClusters::Partitioned,
        .never_gives_way = true,
        .unmet_precondition = first_of<global_resource, too_large_a_group>,
        .locks = built_by<sim::configurations::Srp>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("classic", analysis::ceiling_classic, Measure::Oblivious)},
        .constraints = analysis::msrp_constraints,
        .blocks_once_a_window = true,
        .waits = LockWaits::InPlace,
        .analysed = ModelFeatures::all(),
    });
    catalog.push_back({
        .name = "ppcp",
        .summary = "Easwaran and Andersson's parallel PCP",
        .waiting = "suspend",
        .progress = "inheritance",
        .nesting = "group lock",
        .clusters = SupportedClusters::Global,
        .unmet_precondition = dynamic_priorities,
        .locks = built_by<sim::configurations::Ppcp>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("per-task", analysis::ppcp_per_task, Measure::Oblivious)},
        .constraints = ppcp_constraints,
    });
}

void add_partitioned(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "msrp",
        .summary = "FIFO spinning for global resources, the SRP for local ones",
        .waiting = "spin",
        .progress = "non-preemptive, ceilings",
        .nesting = "group lock",
        .clusters = SupportedClusters::Partitioned,
        .never_gives_way = true,
        .unmet_precondition = too_large_a_group,
        .locks = built_by<sim::configurations::Msrp>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("classic", analysis::msrp_classic, Measure::Oblivious)},
        .constraints = analysis::msrp_constraints,
        .blocks_once_a_window = true,
        .waits = LockWaits::InPlace,
        .analysed = ModelFeatures::all(),
    });
    catalog.push_back({
        .name = "mrsp",
        .summary = "FIFO spinning at the local ceiling; a preempted holder migrates to a waiter",
        .waiting = "spin",
        .progress = "ceilings, helping",
        .nesting = "group lock",
        .clusters = SupportedClusters::Partitioned,
        .site = ExecutionSite::AnyCluster,
        .unmet_precondition = dynamic_priorities,
        .locks = built_by<sim::configurations::Mrsp>,
        .guarantees = {.progress = Related::Group, .at_most_c_requests = Related::Group},
        .bounds = {whole_delay_bound("classic", analysis::mrsp_classic, Measure::Oblivious)},
        .constraints = analysis::mrsp_constraints,
        .blocks_once_a_window = true,
        .waits = LockWaits::InPlace,
        .analysed = ModelFeatures::all(),
    });
    catalog.push_back({
        .name = "mpcp",
        .summary = "priority-ordered semaphores with boosted ceilings, the PCP for local resources",
        .waiting = "suspend",
        .progress = "boosting",
        .nesting = "group lock",
        .clusters = SupportedClusters::Partitioned,
        .unmet_precondition = first_of<dynamic_priorities, too_many_local_resources>,
        .locks = built_by<sim::configurations::Mpcp>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("classic", analysis::mpcp_classic, Measure::Aware)},
        .constraints = analysis::mpcp_constraints,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    });
    catalog.push_back({
        .name = "mpcp-vs",
        .summary = "the MPCP with virtual spinning",
        .waiting = "suspend",
        .progress = "boosting",
        .nesting = "group lock",
        .clusters = SupportedClusters::Partitioned,
        .unmet_precondition = first_of<dynamic_priorities, too_many_local_resources>,
        .locks = built_by<sim::configurations::MpcpVirtualSpinning>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("classic", analysis::mpcp_virtual_spinning, Measure::Oblivious)},
    });
}

void add_distributed(std::vector<Protocol>& catalog) {
    catalog.push_back({
        .name = "dpcp",
        .summary = "global sections run on their host, under the PCP",
        .waiting = "suspend",
        .progress = "agents",
        .nesting = "fine-grained",
        .clusters = SupportedClusters::Hosted,
        .site = ExecutionSite::HostIfGlobal,
        .unmet_precondition =
            first_of<dynamic_priorities, misplaced_host, too_many_local_resources, too_many_hosted>,
        .locks = built_by<sim::configurations::Dpcp>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("classic", analysis::dpcp_classic, Measure::Aware)},
        .constraints = analysis::dpcp_constraints,
        .analysed = arrival_features,
    });
    catalog.push_back({
        .name = "dflp",
        .summary = "sections run on their host, in FIFO order",
        .waiting = "suspend",
        .progress = "agents",
        .nesting = "one lock a host",
        .clusters = SupportedClusters::Hosted,
        .site = ExecutionSite::Host,
        .keeps_speed_order = true,
        .unmet_precondition = misplaced_host,
        .locks = built_by<sim::configurations::Dflp>,
        .guarantees = {.progress = Related::All},
        .bounds = {whole_delay_bound("per-task", analysis::dflp_per_task, Measure::Aware)},
        .constraints = analysis::dflp_constraints,
        .analysed = arrival_features,
    });
}

} // namespace

void add_classic_family(std::vector<Protocol>& catalog) {
    add_uniprocessor_and_global(catalog);
    add_partitioned(catalog);
    add_distributed(catalog);
}

} // namespace rtlock::families
