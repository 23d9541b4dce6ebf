#pragma once

#include "sim/locking/machines_of.hpp"
#include "sim/locking/numbering.hpp"
#include "sim/progress/agents.hpp"
#include "sim/progress/ceilings.hpp"
#include "sim/progress/inheritance.hpp"
#include "sim/progress/non_preemptive.hpp"
#include "sim/progress/stack_policy.hpp"
#include "sim/progress/virtual_spinning.hpp"
#include "workloads/resources/locality.hpp"

#include <rtlock/protocols/spin/helped.hpp>
#include <rtlock/protocols/suspend/nested_fifo.hpp>
#include <rtlock/protocols/suspend/pcp.hpp>
#include <rtlock/protocols/suspend/pip.hpp>
#include <rtlock/protocols/suspend/ppcp.hpp>
#include <rtlock/protocols/suspend/priority_semaphore.hpp>

namespace rtlock::sim::configurations {

/// The scale on which requests and ceilings are compared. No job of the task or of its peers is above this.
inline protocols::Priority fixed_priority(const PriorityRule& priorities, TaskId task) {
    return task ? protocols::Priority{priorities.of_job(task, zero_time), 0} : protocols::Priority{};
}

/// Threads without a scheduler have no priorities but their tasks'.
inline protocols::Priority fixed_priority(const PriorityRule& priorities, const Ask& ask) {
    return priorities.has_peers(ask.request.task) ? ask.requester.priority
                                                  : fixed_priority(priorities, ask.request.task);
}

struct IncrementalByPriority : Incremental {
    PriorityRule priorities;

    void operator()(auto& request, const Ask& ask) const {
        Incremental::operator()(request, ask);
        request.priority = fixed_priority(priorities, ask);
    }
};

/// The PCP on each cluster, among the resources assigned to it.
template <protocols::Runtime R, class Mechanism>
Layer ceiling_layer(const Instance& instance, const PerResource<ClusterId>& cluster_of) {
    const LockMap map = lock_per_cluster(instance.system, cluster_of);
    const IncrementalByPriority describe{{Numbering{instance, map}}, instance.priorities};
    const PerResource<TaskId>& highest = instance.ceilings();
    PerLock<std::vector<protocols::Priority>> ceilings(map.locks);
    for (const ResourceId resource : highest.ids()) {
        if (const LockId lock = map.lock_of[resource]) {
            ceilings[lock].resize(describe.numbering.order(lock).size());
            ceilings[lock][describe.numbering.of(resource)] =
                fixed_priority(describe.priorities, highest[resource]);
        }
    }
    return make_layer<Mechanism, Capability::NamesBlockers, Capability::Nests, Capability::Retries>(
        instance, map, [&](LockId lock) { return protocols::Pcp<R>{ceilings[lock]}; }, describe);
}

/// Under the SRP a job never finds a resource taken, so any semaphores will do.
template <protocols::Runtime R> Layer stack_layer(const Instance& instance, const LockMap& groups) {
    const Numbering numbering{instance, groups};
    return make_layer<StackPolicy, Capability::Nests>(
        instance, groups, [&](LockId lock) { return protocols::NestedFifo<R>{numbering.order(lock).size()}; },
        Incremental{numbering});
}

struct Pip {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        const LockMap& groups = instance.groups();
        return make_layer<Inheritance, Capability::NamesBlockers, Capability::Nests, Capability::Retries>(
            instance, groups, [](LockId) { return protocols::Pip<R>{}; },
            Incremental{Numbering{instance, groups}});
    }
};

struct Pcp {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        PerResource<ClusterId> processors = instance.local_processors();
        std::ranges::replace(processors, ClusterId{}, ClusterId{0}); // for threads without a scheduler
        return ceiling_layer<R, Inheritance>(instance, processors);
    }
};

struct Srp {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        return stack_layer<R>(instance, instance.groups());
    }
};

/// With α = n for the m highest priorities and m for the others.
struct Ppcp {
    struct Describe {
        PriorityRule priorities;
        LockMap groups;
        PerLock<TaskId> ceilings;
        PerTask<std::size_t> alphas;

        explicit Describe(const Instance& instance)
            : priorities(instance.priorities), groups(instance.groups()),
              ceilings(highest_users(instance.system, priorities, groups, [](TaskId) { return true; })) {
            const std::size_t m = instance.platform.processors;
            for (const TaskId task : instance.tasks.ids()) {
                alphas.push_back(priorities.rank(task) < m ? instance.tasks.size() : m);
            }
        }

        void operator()(auto& request, const Ask& ask) const {
            const LockId group = groups.lock_of[ask.section->first_resource()];
            request.priority = fixed_priority(priorities, ask);
            request.group = group.index();
            request.ceiling = fixed_priority(priorities, ceilings[group]);
            request.alpha = alphas[ask.request.task];
            request.length = ask.section->length.ns();
        }
    };

    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        return make_layer<Inheritance, Capability::NamesBlockers, Capability::Retries>(
            instance, one_lock_for_all(instance.system), [](LockId) { return protocols::ParallelPcp<R>{}; },
            Describe{instance});
    }
};

struct Msrp {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        return ProtocolConfiguration(
            make_layer<NonPreemptive>(instance, global_groups(instance.system),
                                      [](LockId) { return protocols::TicketLock<R>{}; }),
            stack_layer<R>(instance, local_groups(instance.system)));
    }
};

template <class Global, class Local> struct MpcpWith {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        return ProtocolConfiguration(
            make_layer<Global>(instance, global_groups(instance.system),
                               [](LockId) { return protocols::PrioritySemaphore<R>{}; }),
            ceiling_layer<R, Local>(instance, instance.local_processors()));
    }
};

using Mpcp = MpcpWith<BoostToCeiling, Inheritance>;
using MpcpVirtualSpinning = MpcpWith<VirtualSpinning<BoostToCeiling>, VirtualSpinning<Inheritance>>;

/// An agent that waits needs no inheritance: the ceiling that blocks it also blocks all lower-priority
/// agents.
struct Dpcp {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        return ProtocolConfiguration(
            ceiling_layer<R, Agents>(instance, hosts_of(instance.system, ExecutionSite::HostIfGlobal)),
            ceiling_layer<R, Inheritance>(instance, kept_at_home(instance.system)));
    }
};

struct Dflp {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        return make_layer<Agents>(
            instance, lock_per_cluster(instance.system, hosts_of(instance.system, ExecutionSite::Host)),
            [](LockId) { return protocols::FifoSemaphore<R>{}; });
    }
};

struct Mrsp {
    template <protocols::Runtime R> static ProtocolConfiguration configuration(const Instance& instance) {
        return make_layer<Helping, Capability::NamesBlockers>(
            instance, instance.groups(), [](LockId) { return protocols::HelpedSpinLock<R>{}; });
    }
};

} // namespace rtlock::sim::configurations
