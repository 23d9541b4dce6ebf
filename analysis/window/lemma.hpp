#pragma once

#include "base/names.hpp"

#include <cstdint>

namespace rtlock::analysis {

/// Why a limit holds. docs/lemmas.md argues each under its name.
enum class Lemma : std::uint8_t {
    Once,
    Overlap,
    LowerJobs,
    HigherJobs,
    OnePerProcessor,
    OnePerTask,
    OneSpan,
    WritePhases,
    ReadPhases,
    GroupPhases,
    ReplicaRounds,
    ParallelPrefixes,
    CeilingStretch,
    BoostedNeighbour,
    DelayedHolder,
    IssueOrder,
    OneLower,
    HigherInWait,
    TotalWait,
    TakingTurns,
    NeighbourAgent,
    QueuePlaces,
    TwoQueues,
    HigherPlaces,
    GlobalQueue,
    DonationRounds,
    DonationTurns,
    LentRequests,
    Popups,
    InheritanceOrder,
};
inline constexpr EnumNames<Lemma, 30> lemma_names{"lemma",
                                                  {"once",
                                                   "overlap",
                                                   "lower-jobs",
                                                   "higher-jobs",
                                                   "one-per-processor",
                                                   "one-per-task",
                                                   "one-span",
                                                   "write-phases",
                                                   "read-phases",
                                                   "group-phases",
                                                   "replica-rounds",
                                                   "parallel-prefixes",
                                                   "ceiling-stretch",
                                                   "boosted-neighbour",
                                                   "delayed-holder",
                                                   "issue-order",
                                                   "one-lower",
                                                   "higher-in-wait",
                                                   "total-wait",
                                                   "taking-turns",
                                                   "neighbour-agent",
                                                   "queue-places",
                                                   "two-queues",
                                                   "higher-places",
                                                   "global-queue",
                                                   "donation-rounds",
                                                   "donation-turns",
                                                   "lent-requests",
                                                   "popups",
                                                   "inheritance-order"}};

} // namespace rtlock::analysis
