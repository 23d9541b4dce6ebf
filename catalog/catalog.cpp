#include "catalog/catalog.hpp"

#include "analysis/bounds/coarse.hpp"
#include "base/errors.hpp"
#include "catalog/families.hpp"
#include "sim/locking/configuration.hpp"
#include "workloads/resources/nesting.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

std::vector<Protocol> all_protocols() {
    std::vector<Protocol> protocols{{
        .name = "none",
        .summary = "ignores all locks: the baseline",
        .waiting = "-",
        .progress = "-",
        .nesting = "-",
        .keeps_speed_order = true,
        .never_gives_way = true,
        .locks = {sim::no_locking},
        .guarantees = {.independent = true},
        .bounds = {{"zero", analysis::Standing::Alternative, Measure::Oblivious, analysis::Premise::None,
                    analysis::no_blocking, nullptr, nullptr, true}},
        .constraints = analysis::lockless_constraints,
        .waits = LockWaits::Ignored,
        .analysed = ModelFeatures::all(),
        .never_run = {},
    }};
    families::add_spin_locks(protocols);
    families::add_replica_family(protocols);
    families::add_group_family(protocols);
    families::add_rnlp_family(protocols);
    families::add_fmlp_family(protocols);
    families::add_omlp_family(protocols);
    families::add_independent_family(protocols);
    families::add_classic_family(protocols);
    for (Protocol& protocol : protocols) {
        protocol.bounds.insert(protocol.bounds.begin(),
                               analysis::best_bound(protocol.bounds.front().measure));
    }
    return protocols;
}

} // namespace

ModelFeatures Protocol::takes(const analysis::Bound& bound) const {
    ModelFeatures features{ModelFeature::LeastTimes}; // each bound holds for any shorter runs
    const bool is_covered = opposite_orders == OppositeOrders::MayDeadlock || !analysed.empty();
    features.add(ModelFeature::OppositeOrders,
                 opposite_orders == OppositeOrders::Harmless || (bound.is_best() && is_covered));
    return bound.is_best() ? features.with(analysed).without(never_run) : features;
}

analysis::ProtocolKnowledge Protocol::knowledge(const Instance& instance) const {
    analysis::ProtocolKnowledge known{
        {}, constraints, blocks_once_a_window || ignores_locks(), nullptr, main_bound().measure};
    if (opposite_orders == OppositeOrders::MayDeadlock &&
        instance.features.has(ModelFeature::OppositeOrders) && may_deadlock(instance.system)) {
        known.constraints = {};
        known.may_deadlock = true;
    }
    for (const analysis::Bound& bound : bounds) {
        if (!bound.is_best() && bounds_whole_job(bound.measure) &&
            bound.standing != analysis::Standing::Refuted &&
            instance.features.without(takes(bound)).empty()) {
            known.job_bounds.push_back(&bound);
        }
    }
    return known;
}

std::span<const Protocol> catalog() {
    static const std::vector<Protocol> protocols = all_protocols();
    return protocols;
}

const Protocol& find_protocol(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Protocol& protocol : catalog()) {
        names.push_back(protocol.name);
    }
    return catalog()[find_name("protocol", name, names)];
}

std::string unmet_precondition(const Protocol& protocol, const System& system) {
    const Platform& platform = system.platform;
    if (platform.dedicated != 0 && protocol.clusters != SupportedClusters::Hosted &&
        !protocol.ignores_locks()) {
        return "it does not move critical sections to dedicated processors";
    }
    if (protocol.clusters == SupportedClusters::Hosted && platform.cluster_size > 1 &&
        platform.dedicated == 0) {
        return "it needs partitioned scheduling, or dedicated processors";
    }
    if (protocol.clusters == SupportedClusters::Global && platform.clusters() > 1) {
        return fmt::format("it needs global scheduling, and the system has {} clusters", platform.clusters());
    }
    if (protocol.clusters == SupportedClusters::Partitioned && platform.cluster_size > 1) {
        return fmt::format("it needs partitioned scheduling, and the system has {} processors a cluster",
                           platform.cluster_size);
    }
    if (protocol.clusters == SupportedClusters::GlobalOrPartitioned && platform.clusters() > 1 &&
        platform.cluster_size > 1) {
        return fmt::format("it needs global or partitioned scheduling, and the system has {} clusters of {}",
                           platform.clusters(), platform.cluster_size);
    }
    if (protocol.never_run.has(ModelFeature::SchedulerOverheads) && platform.overheads.any()) {
        return "it relies on each section's stated length, which scheduler overheads would exceed";
    }
    for (const Task& task : system.tasks) {
        if (task.body.suspensions_in_sections() != 0 &&
            protocol.never_run.has(ModelFeature::SuspensionInSections)) {
            return fmt::format("it does not allow self-suspension in a critical section, as in task {}",
                               in_quotes(task.name));
        }
    }
    return protocol.unmet_precondition != nullptr ? protocol.unmet_precondition(system) : "";
}

std::string refusal(const Protocol& protocol, const analysis::Bound& bound, ModelFeatures features) {
    const ModelFeatures left = features.without(protocol.takes(bound));
    return left.empty() ? "" : "cannot take " + left.in_words();
}

void require_fit(const Protocol& protocol, const System& system) {
    const std::string reason = unmet_precondition(protocol, system);
    if (reason.empty()) {
        return;
    }
    std::vector<std::string_view> fitting;
    for (const Protocol& other : catalog()) {
        if (!other.ignores_locks() && unmet_precondition(other, system).empty()) {
            fitting.push_back(other.name);
        }
    }
    throw InputError(fmt::format("{} cannot run this system: {}\nprotocols that fit: {}", protocol.name,
                                 reason, fmt::join(fitting, ", ")));
}

} // namespace rtlock
