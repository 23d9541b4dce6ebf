#pragma once

#include "analysis/window/constraints.hpp"

/// Each protocol's constraints. docs/lemmas.md says which lemmas each one uses.
namespace rtlock::analysis {

using OwnedConstraints = std::unique_ptr<Constraints>;

/// The order in which a lock serves requests that cannot be preempted.
enum class QueueOrder : std::uint8_t {
    Fifo,
    FifoWithReplicas, ///< One queue for k replicas, of which each request takes one.
    Timestamps,       ///< The RNLP's: FIFO, but nested requests are granted step by step.
    PhaseFair,
    GroupPhases, ///< Sets of requests take turns in FIFO order.
    Unknown,     ///< Some section on the same lock runs while a request waits, and no more is known.
};

/// A protocol under which each processor has at most one incomplete request, and holders always run.
struct QueueRules {
    QueueOrder order = QueueOrder::Fifo;
    LockMap (*locks)(const System&) = nullptr; ///< Null: one for each resource group.
    Cause waiting = Cause::BusyWait;
    Cause at_release = Cause::NonPreemptive;
    bool is_complete = false; ///< As in Constraints.
};

OwnedConstraints queue_constraints(const AnalysisContext& context, const QueueRules& rules);

ConstraintsFor queue_constraints_for(const QueueRules& rules);

/// For a protocol that ignores locks. Null unless the system has something else that can block a job.
OwnedConstraints lockless_constraints(const AnalysisContext& context);

/// Also those of the SRP, which has no global resources.
OwnedConstraints msrp_constraints(const AnalysisContext& context);
OwnedConstraints mrsp_constraints(const AnalysisContext& context);
OwnedConstraints pcp_constraints(const AnalysisContext& context);

OwnedConstraints mpcp_constraints(const AnalysisContext& context);
OwnedConstraints fmlp_plus_constraints(const AnalysisContext& context);
/// FIFO semaphores whose holders are boosted in the order of their grants.
OwnedConstraints boosted_fifo_constraints(const AnalysisContext& context, const LockMap& locks);

/// Whether a holder can suspend itself, or be kept from running by a task that is not preemptive.
bool interrupts_holders(const AnalysisContext& context);
enum class BoostedOrder : std::uint8_t { Fifo, Priority };
/// For that case on partitioned processors. `boosted` has the locks whose holders are boosted, and which
/// serve in that order. The other resources are local, and their holders inherit priorities.
OwnedConstraints interrupted_holder_constraints(const AnalysisContext& context, const LockMap& boosted,
                                                BoostedOrder order);
OwnedConstraints interrupted_holder_constraints(const AnalysisContext& context);

OwnedConstraints dpcp_constraints(const AnalysisContext& context);
OwnedConstraints dflp_constraints(const AnalysisContext& context);

/// The order in which a lock with inheritance serves the requests of a cluster of several processors.
enum class InheritanceOrder : std::uint8_t {
    Priority,
    ParallelCeilings, ///< The P-PCP's.
    Fifo,
    TwoQueues, ///< A priority queue that feeds a FIFO queue of c places.
    Donation,  ///< Replica-request priority donation, and then the order of issue.
    Unknown,
};
/// Null for clusters of one processor.
OwnedConstraints inheritance_constraints(const AnalysisContext& context, InheritanceOrder order,
                                         const LockMap& locks);
OwnedConstraints uniprocessor_pip_constraints(const AnalysisContext& context);

/// Also those of the global OMLP, which is the OMIP on one cluster.
OwnedConstraints omip_constraints(const AnalysisContext& context);
/// For locks with replica-request priority donation. With `nests`, the RNLP lies behind them.
OwnedConstraints request_donation_constraints(const AnalysisContext& context, const LockMap& locks,
                                              bool nests);

} // namespace rtlock::analysis
